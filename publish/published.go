package publish

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/destination"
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
		return project{}, finding.MissingKey.New("relgen knows what is released only from a page on GitHub, GitLab or Gitea").
			WithHint(`set "repository" in the description; for a server of your own, also "host"`)
	}

	p.section.Release = cmp.Or(p.section.Release, &destination.Release{})

	return p, nil
}

// readCatalog lists the product's releases, with a token if there is one. known may state one of them, whose tag then
// shows how the others are spelled.
func (p project) readCatalog(ctx context.Context, known record.Record) (catalog.Catalog, error) {
	var stated destination.Variable
	if p.section.Release != nil {
		stated = p.section.Release.TokenEnv
	}

	f, err := forge.Open(job.Job{Project: p.repository, OnlyReads: true}, p.repository, stated, forge.ForReleases)
	if err != nil {
		return nil, err
	}

	product := catalog.Product{Name: p.Name, VersionOfTag: p.VersionOfTag}
	if known.Tag != "" {
		product.VersionOfTag = host.Release{Name: known.Name, Version: known.Version, Tag: known.Tag}.VersionOf
	}

	return catalog.Read(ctx, f, product)
}

// download reads the record of a release from its page. It returns the release's files, with stand-ins for each chosen
// destination that the record does not list. unrecorded names those destinations.
func (p *publication) download(ctx context.Context, chosen []entry) (files emitted.Files, unrecorded []string, err error) {
	j := p.newJob(entry{name: "release"}, nil)
	j.OnlyReads = true
	page, err := p.project.openPage(j)
	if err != nil {
		return nil, nil, err
	}
	if err := page.Look(ctx); err != nil {
		return nil, nil, err
	}

	p.release, files, err = emitted.Download(ctx, page, p.release.Record, p.keys, p.scratch)
	if files == nil {
		files = emitted.Files{}
	}

	for _, d := range chosen {
		set := d.sets[0]
		if !p.project.isPlausible(set, files[set]) {
			files[set] = p.project.standIns(set)
			unrecorded = append(unrecorded, d.name)
		}
	}

	return files, unrecorded, err
}

// isPlausible reports whether a record lists files of a set, under the names that the description gives. A record
// without a signature could otherwise lead a withdrawal to another of the user's packages.
func (p project) isPlausible(set record.Set, files []job.File) bool {
	standIns := p.standIns(set)
	if len(files) == 0 || len(standIns) == 0 {
		return len(files) > 0 && (set != record.XPM || destination.IsPackageName(files[0].Package))
	}

	own := standIns[0]
	if own.Package == "" {
		return len(files) == 1 && files[0].Name == own.Name && files[0].Role == record.Pointer
	}

	return !slices.ContainsFunc(files, func(f job.File) bool {
		isPlatform := set == record.NPM && strings.HasPrefix(f.Package, own.Package+"-") && destination.IsPackageName(f.Package)

		return f.Signed == nil && f.Package != own.Package && !isPlatform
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

// recordOf returns what is known of a release before its record is read.
func (p project) recordOf(e catalog.Entry) record.Record {
	return record.Record{Name: p.Name, Version: e.Version, Tag: e.Tag, Prerelease: !e.IsFull}
}

// canOpen reports whether enough is known to read a destination. The page needs no file.
func canOpen(d entry, files emitted.Files) bool {
	return d.sets[0] == record.Assets || len(files[d.sets[0]]) > 0
}
