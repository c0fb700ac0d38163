package publish

import (
	"cmp"
	"context"
	"encoding/json"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// This file finds a release that is out, from the description alone. Status and Withdraw both start here.

// loadPublished is [loadProject] for such a release. Its page counts also where another tool makes that.
func loadPublished(description, version string) (project, error) {
	p, err := loadProject(Options{Description: description, Version: version})
	if err != nil {
		return project{}, err
	}
	if p.repository.Host == nil {
		const problem = "relgen knows what is released only from a page on GitHub, GitLab or Gitea"

		return project{}, finding.MissingKey.New(problem).
			WithHint(`set "repository" in the description; for a server of your own, also "host"`)
	}

	p.section.Release = cmp.Or(p.section.Release, &destination.Release{})
	if p.packages.XPack == "" {
		p.packages.XPack = nameInManifest(p.Path(p.packages.XPackManifest))
	}

	return p, nil
}

// nameInManifest returns the name in a package.json, or "" if that is not at hand.
func nameInManifest(file string) string {
	const longest = 16 << 20

	var manifest struct{ Name string }
	data, _ := disk.ReadStart(file, longest) // without the file, there is no name
	_ = json.Unmarshal(data, &manifest)

	return manifest.Name
}

// openForge returns the project's repository for reading, with a token if there is one.
func (p project) openForge() (forge.Forge, error) {
	var stated destination.Variable
	if p.section.Release != nil {
		stated = p.section.Release.TokenEnv
	}

	return forge.Open(job.Job{Project: p.repository, OnlyReads: true}, p.repository, stated, forge.ForReleases)
}

// hasTag reports whether the host is seen to have a tag.
func (p project) hasTag(ctx context.Context, tag string) bool {
	f, err := p.openForge()
	if err != nil {
		return false
	}
	_, isThere, _ := f.CommitOf(ctx, tag) // after an error, it is not seen

	return isThere
}

// readCatalog lists the product's releases. known may state one of them, whose tag then shows how the others are
// spelled.
func (p project) readCatalog(ctx context.Context, known record.Record) (catalog.Catalog, error) {
	f, err := p.openForge()
	if err != nil {
		return nil, err
	}

	product := catalog.Product{Name: p.Name, VersionOfTag: p.VersionOfTag}
	if known.Tag != "" {
		product.VersionOfTag = host.Release{Name: known.Name, Version: known.Version, Tag: known.Tag}.VersionOf
	}

	return catalog.Read(ctx, f, product)
}

// download reads the record of a release from its page, and returns the files that it lists.
func (p *publication) download(ctx context.Context) (files emitted.Files, err error) {
	j := p.newJob(entry{name: "release"}, nil)
	j.OnlyReads = true
	page, err := p.project.openPage(j)
	if err != nil {
		return nil, err
	}
	if err := page.Look(ctx); err != nil {
		return nil, err
	}

	p.release, files, err = emitted.Download(ctx, page, p.release.Record, p.keys, p.scratch)

	return files, err
}

// withStandIns returns the recorded files of the chosen destinations, and stand-ins where those will not do.
// unrecorded names the destinations of the second kind.
func (p *publication) withStandIns(recorded emitted.Files, chosen []entry) (files emitted.Files, unrecorded []string) {
	files = emitted.Files{}
	for _, d := range chosen {
		set := d.sets[0]
		files[set] = recorded[set]
		if !p.isPlausible(set, recorded[set]) {
			files[set] = p.project.standIns(set)
			unrecorded = append(unrecorded, d.name)
		}
	}

	return files, unrecorded
}

// isPlausible reports whether a record lists files of a set, under the names that the description gives. A record
// without a signature could otherwise lead a withdrawal to another of the user's packages.
func (p *publication) isPlausible(set record.Set, files []job.File) bool {
	standIns := p.project.standIns(set)
	switch {
	case len(files) == 0:
		return false
	case len(standIns) == 0 && set == record.XPM:
		return p.task == job.Auditing && destination.IsPackageName(files[0].Package)
	case len(standIns) == 0:
		return true
	case standIns[0].Package == "":
		return len(files) == 1 && files[0].Name == standIns[0].Name && files[0].Role == record.Pointer
	}

	own := standIns[0].Package

	return !slices.ContainsFunc(files, func(f job.File) bool {
		isPlatform := set == record.NPM && strings.HasPrefix(f.Package, own+"-") && destination.IsPackageName(f.Package)

		return f.Signed == nil && f.Package != own && !isPlatform
	})
}

// standIns name what a destination should hold, as far as the description tells.
func (p project) standIns(set record.Set) []job.File {
	names := p.packages
	standIn, isKnown := map[record.Set]job.File{
		record.Homebrew:      {Name: path.Join("Formula", names.Formula+".rb"), Role: record.Pointer},
		record.Scoop:         {Name: path.Join("bucket", names.ScoopApp+".json"), Role: record.Pointer},
		record.NPM:           {Name: names.NPM, Package: names.NPM, Role: record.Last},
		record.XPM:           {Name: names.XPack, Package: names.XPack, Role: record.Last},
		record.PyPI:          {Name: names.PyPI, Package: names.PyPI},
		record.CargoPrebuilt: {Name: names.Crate, Package: names.Crate, Role: record.Pointer},
	}[set]
	if !isKnown || standIn.Name == "" {
		return nil
	}

	return []job.File{standIn}
}

// checkChosenTag refuses another product's tag, which would else stand for this product's release of that version.
func (p project) checkChosenTag(own catalog.Entry) error {
	if p.chosenTag == "" || strings.TrimPrefix(p.chosenTag, "refs/tags/") == own.Tag {
		return nil
	}

	return finding.NoVersion.New("%s is not the tag of %s %s, which is %s", p.chosenTag, p.Name, own.Version, own.Tag).
		WithHint("for another product, name its description with --config")
}

// recordOf returns what is known of a release before its record is read.
func (p project) recordOf(e catalog.Entry) record.Record {
	return record.Record{Name: p.Name, Version: e.Version, Tag: e.Tag, Prerelease: !e.IsFull}
}

// canOpen reports whether enough is known to read a destination. The page needs no file.
func canOpen(d entry, files emitted.Files) bool {
	return d.sets[0] == record.Assets || len(files[d.sets[0]]) > 0
}
