// Package xpm writes the package.json of a binary xPack.
//
// Start at [Section.Render]. layout.go finds the programs' paths, library.go serves archives without
// any, and edit.go updates a user's package.json.
package xpm

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	key    = "formats.xpm"
	output = "xpm/package.json"
)

// Section is formats.xpm.
type Section struct {
	Name        string            `key:"name" doc:"The npm name, such as @example/hello. Default: the project's name in lower case."`
	Version     string            `key:"version" doc:"The xPack's own version, as a template. Default: the release's."`
	PackageJSON string            `key:"package_json" doc:"An existing package.json to update in place."`
	Destination string            `key:"destination" doc:"The folder in the package that archives are unpacked to. Default: ./.content."`
	Skip        *int              `key:"skip" doc:"How many leading folders xpm drops when it unpacks. Default: read from the archives."`
	BaseURLs    map[string]string `key:"base_urls" doc:"Another download folder for some platforms, by Node's name such as linux-x64."`
	build.Filter

	version  string
	baseURL  string
	existing *existing
}

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(regexp.QuoteMeta(output))
}

// Wrote implements [format.Recognizer]. A copy of the user's own package.json has no mark but its name.
func (s *Section) Wrote(_ *build.Release, file string) bool {
	data, _ := disk.ReadStart(file, verify.MaxJSON) // what cannot be read is not ours

	var found existing
	if json.Unmarshal(bytes.TrimPrefix(data, byteOrderMark), &found) != nil || found.Name != s.Name {
		return false
	}

	return s.existing != nil || found.XPack.Minimum == minimumXPM
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan := format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}}
	plan.Tag = strings.Contains(s.Version, ".Tag")
	for _, url := range s.BaseURLs {
		plan.Tag = plan.Tag || strings.Contains(url, ".Tag")
	}

	errs := []error{s.planVersion(r), s.planPackage(r), s.planURLs(r)}

	plan.Install = format.Install{
		Title:    "xpm",
		Commands: []string{"xpm install " + s.Name + "@" + node.Version(s.ownRelease(r))},
		ListLast: true,
	}

	s.Destination = cmp.Or(s.Destination, "./.content")
	if !filepath.IsLocal(s.Destination) || path.Clean(s.Destination) == "." || strings.Contains(s.Destination, `\`) {
		errs = append(errs, finding.BadValue.
			New("the destination %q is not a folder inside the package", s.Destination).
			WithHint("write it as ./.content").
			At(r, key+".destination"))
	}

	if !r.Inspect && (s.Skip == nil || !r.Has("bins")) {
		errs = append(errs, finding.MissingKey.New(`with "inspect: false", xpm cannot read the archives' layout`).
			WithHint(`set "skip" here, and list the programs' paths after it in "bins", such as bin/%s`, r.Name).
			At(r, key))
	}

	return plan, errors.Join(errs...)
}

func (s *Section) planPackage(r *build.Release) (err error) {
	if s.PackageJSON != "" {
		s.existing, err = readExisting(r, s.PackageJSON)
		if err != nil || s.existing == nil {
			return err
		}

		if s.Name != "" && s.Name != s.existing.Name {
			return finding.BadValue.New("the name is %q here, but %q in %s", s.Name, s.existing.Name, s.PackageJSON).
				WithHint("remove one, or make them agree").
				At(r, key+".name")
		}

		s.Name = s.existing.Name
		s.Destination = cmp.Or(s.Destination, s.existing.XPack.Binaries.Destination)
	}

	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))
	return node.CheckName(r, key, s.Name)
}

func (s *Section) planURLs(r *build.Release) error {
	var errs []error
	platforms := slices.Sorted(maps.Keys(s.BaseURLs))
	for _, platform := range platforms {
		urlKey := key + ".base_urls." + platform
		if !node.IsPlatform(platform) {
			errs = append(errs, finding.BadValue.New("%q is not a platform of Node", platform).
				WithHint("write it as linux-x64, darwin-arm64 or win32-x64").
				At(r, urlKey))
		}

		url, err := r.ExpandURL(urlKey, s.BaseURLs[platform])
		s.BaseURLs[platform] = url
		errs = append(errs, err)
	}

	// Without it, Render checks that each platform has its own.
	var err error
	s.baseURL, err = r.DownloadURL()
	if len(platforms) == 0 {
		errs = append(errs, err)
	}
	if strings.Contains(s.baseURL, "?") {
		errs = append(errs, finding.BadValue.New("xpm adds a file's name to the end of the address, which has a query").
			WithHint(`write "download_url" without one`).
			At(r, "download_url"))
	}

	return errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	files := s.Select(in.Files)
	isLibrary := s.isLibrary(in, files)

	chooser := client()
	if isLibrary {
		chooser = libraryClient(in, files)
	}

	winners, err := chooser.Choose(in, &out, files)
	if err != nil {
		return out, err
	}
	if len(winners) == 0 {
		return out, format.Nothing(in.Format, "a tar, tar.gz, tar.bz2 or zip archive with a program or a library")
	}

	downloads, err := s.downloads(in, &out, winners)
	if err != nil {
		return out, err
	}

	layout, err := s.findLayout(in, &out, winners.Files(), isLibrary)
	if err != nil {
		return out, err
	}

	downloads.Skip = layout.skip
	executables := map[string]string{} // xpm wants the member also where it is empty
	for name, file := range layout.paths {
		executables[name] = "./" + path.Join(s.Destination, file)
	}

	release := s.ownRelease(in.Release)
	version := node.NoteVersion(release, &out)

	var data []byte
	if s.existing == nil {
		data, err = text.JSON(newManifest(release, s.Name, node.License(release, &out), downloads, executables))
	} else {
		data, err = s.existing.update(version, downloads, executables)
	}

	own := in.Path(s.PackageJSON)
	isOwnFile := own == filepath.Join(in.Out, output)
	if s.existing != nil && !isOwnFile {
		out.Add(record.None, format.Output{InPlace: own, Data: data})
	}
	out.Add(record.XPM, format.Output{
		Path:    output,
		Data:    data,
		Links:   downloads.links(winners),
		Package: s.Name,
		Signed:  true,
		IsNamed: isOwnFile,
	})

	return out, err
}

// links returns the addresses that xpm puts together for the archives.
func (b binaries) links(archives pick.Winners) (links []record.Link) {
	for platform, d := range b.Platforms {
		address := cmp.Or(d.BaseURL, b.BaseURL) + "/" + d.FileName
		links = append(links, record.Link{URL: address, File: archives[platform].Name})
	}

	return links
}

func (s *Section) downloads(in format.Input, out *format.Result, winners pick.Winners) (binaries, error) {
	b := binaries{Destination: s.Destination, BaseURL: s.baseURL, Platforms: map[string]download{}}
	for _, platform := range winners.Slots() {
		f := winners[platform]
		own := s.BaseURLs[platform]
		if own == "" && s.baseURL == "" {
			_, err := in.DownloadURL()
			return b, err
		}

		b.BaseURL = cmp.Or(b.BaseURL, own)
		b.Platforms[platform] = download{BaseURL: own, FileName: build.URL("", f.Name), SHA256: f.Sums["sha256"]}

		pick.WarnOfMusl(out, f)

		if !strings.Contains(withoutSeparators(f.Name), withoutSeparators(in.Version)) {
			const problem = "the name lacks the version, so users of another release get that one from xpm's cache"
			const hint = `put %s in the archive's name; if only the xPack has that version, set "version" under %s`
			out.Report(finding.UnversionedName.New(problem).
				WithHint(hint, in.Version, key).
				For(f.Name))
		}
	}

	var unused []string
	for _, platform := range slices.Sorted(maps.Keys(s.BaseURLs)) {
		if _, used := winners[platform]; !used {
			unused = append(unused, platform)
		}
	}
	if len(unused) > 0 {
		out.Report(finding.UnusedBaseURL.New("base_urls has %s, but no archive is for it", finding.List(unused)).
			WithHint("remove the entry, or build for that platform"))
	}

	return b, nil
}

// withoutSeparators drops the separators that differ between spellings of a version.
func withoutSeparators(text string) string {
	return dotBesideWord.ReplaceAllString(separators.Replace(strings.ToLower(text)), "$1")
}

var (
	separators    = strings.NewReplacer("_", ".", "-", ".", "+", ".", "~", ".")
	dotBesideWord = regexp.MustCompile(`\.?([a-z]+)\.?`)
)
