// Package xpm writes the package.json of a binary xPack.
package xpm

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

const (
	key    = "formats.xpm"
	output = "xpm/package.json"
)

// Section is formats.xpm.
type Section struct {
	Name        string            `key:"name" doc:"The npm name, such as @example/hello. Default: the project's name in lower case."`
	PackageJSON string            `key:"package_json" doc:"An existing package.json to update in place."`
	Destination string            `key:"destination" doc:"The folder in the package that archives are unpacked to. Default: ./.content."`
	Skip        *int              `key:"skip" doc:"How many leading folders xpm drops when it unpacks. Default: read from the archives."`
	BaseURLs    map[string]string `key:"base_urls" doc:"Another download folder for some platforms, by Node's name such as linux-x64."`
	build.Filter

	baseURL  string
	existing *existing
}

var (
	npmName    = regexp.MustCompile(`^(@[a-z0-9][a-z0-9._-]*/)?[a-z0-9][a-z0-9._-]*$`)
	npmVersion = regexp.MustCompile(`^(0|[1-9]\d{0,14})(\.(0|[1-9]\d{0,14})){2}` +
		`(-(0|[1-9]\d*|\d*[A-Za-z-][\dA-Za-z-]*)(\.(0|[1-9]\d*|\d*[A-Za-z-][\dA-Za-z-]*))*)?(\+[\dA-Za-z-]+(\.[\dA-Za-z-]+)*)?$`)
)

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim { return format.Claims(regexp.QuoteMeta(output)) }

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	errs := []error{r.NeedVersion(), s.planPackage(r), s.planURLs(r)}
	if r.Version != "" && !npmVersion.MatchString(r.Version) {
		errs = append(errs, finding.BadValue.New("xpm needs a version that is valid for npm, and %q is not", r.Version).
			WithHint("write three numbers without leading zeros, as in 1.2.0 or 1.2.0-rc.1").
			At(r, "version"))
	}
	if s.Destination = cmp.Or(s.Destination, "./.content"); !filepath.IsLocal(s.Destination) || path.Clean(s.Destination) == "." || strings.Contains(s.Destination, `\`) {
		errs = append(errs, finding.BadValue.New("the destination %q is not a folder inside the package", s.Destination).
			WithHint("write it as ./.content").
			At(r, key+".destination"))
	}
	if !r.Inspect && (s.Skip == nil || len(r.Bins) == 0) {
		errs = append(errs, finding.MissingKey.New(`with "inspect: false", xpm cannot read the archives' layout`).
			WithHint(`set "skip" here, and list the programs' paths after it in "bins", such as bin/%s`, r.Name).
			At(r, key))
	}
	return format.Plan{Files: true, Contents: true, Algorithms: []build.Algorithm{"sha256"}}, errors.Join(errs...)
}

func (s *Section) planPackage(r *build.Release) (err error) {
	const longestName = 214
	if s.PackageJSON != "" {
		if s.existing, err = readExisting(r, s.PackageJSON); err != nil || s.existing == nil {
			return err
		}
		if s.Name != "" && s.Name != s.existing.Name {
			return finding.BadValue.New("the name is %q here, but %q in %s", s.Name, s.existing.Name, s.PackageJSON).
				WithHint("remove one, or make them agree").
				At(r, key+".name")
		}
		s.Name, s.Destination = s.existing.Name, cmp.Or(s.Destination, s.existing.XPack.Binaries.Destination)
	}
	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))
	if r.Name != "" && (!npmName.MatchString(s.Name) || len(s.Name) > longestName || s.Name == "node_modules" || s.Name == "favicon.ico") {
		return finding.BadValue.New("%q is not a valid npm name", s.Name).
			WithHint(`set "name" under %s to one such as @example/hello, in lower case`, key).
			At(r, key+".name")
	}
	return nil
}

func (s *Section) planURLs(r *build.Release) error {
	var errs []error
	platforms := slices.Sorted(maps.Keys(s.BaseURLs))
	for _, platform := range platforms {
		at := key + ".base_urls." + platform
		if !isPlatform(platform) {
			errs = append(errs, finding.BadValue.New("%q is not a platform of Node", platform).
				WithHint("write it as linux-x64, darwin-arm64 or win32-x64").
				At(r, at))
		}
		url, err := r.ExpandURL(at, s.BaseURLs[platform])
		s.BaseURLs[platform], errs = url, append(errs, err)
	}
	// Without it, Render checks that each platform has its own.
	var err error
	if s.baseURL, err = r.DownloadURL(); len(platforms) == 0 {
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, job *format.Job) error {
	picked, err := s.pick(job)
	if err != nil {
		return err
	}
	b := binaries{Destination: s.Destination, BaseURL: s.baseURL, Platforms: map[string]download{}}
	for _, platform := range slices.Sorted(maps.Keys(picked)) {
		f, own := picked[platform], s.BaseURLs[platform]
		if own == "" && s.baseURL == "" {
			_, err := job.DownloadURL()
			return err
		}
		b.BaseURL = cmp.Or(b.BaseURL, own)
		b.Platforms[platform] = download{own, build.URL("", f.Name), f.Sums["sha256"]}
	}
	for _, platform := range slices.Sorted(maps.Keys(s.BaseURLs)) {
		if _, ok := picked[platform]; !ok {
			job.Warn("base_urls has %s, but no archive is for it", platform)
		}
	}
	files := format.Distinct(picked)
	for _, f := range files {
		if !strings.Contains(loose(f.Name), loose(job.Version)) {
			job.Warn("the name %s lacks the version, so users who installed another release get that one from xpm's cache\nhint: put %s in the archive's name", f.Name, job.Version)
		}
	}
	var paths map[string]string
	if b.Skip, paths, err = s.layout(job, files); err != nil {
		return err
	}
	executables := map[string]string{}
	for name, file := range paths {
		executables[name] = "./" + path.Join(s.Destination, file)
	}

	var data []byte
	if s.existing == nil {
		data, err = format.JSON(fresh(job.Release, s.Name, b, executables))
	} else if data, err = s.existing.update(job.Version, b, executables); err == nil && job.Path(s.PackageJSON) != filepath.Join(job.Out, output) {
		job.Add(format.Output{InPlace: job.Path(s.PackageJSON), Data: data})
	}
	job.Add(format.Output{Path: output, Data: data, Signed: true})
	return err
}

var loose = strings.NewReplacer("_", ".", "-", ".", "+", ".", "~", ".").Replace
