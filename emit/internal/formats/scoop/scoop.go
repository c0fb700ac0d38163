// Package scoop writes a manifest for a bucket.
//
// Start at [Section.Render]. hooks.go writes what Scoop runs as it installs, and updates.go
// lets a bucket find the next release.
package scoop

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	name   = "scoop"
	key    = "formats." + name
	folder = name + "/bucket/"
	marker = "Written by relgen."
)

// Section is formats.scoop.
type Section struct {
	Name         string   `key:"name" doc:"The app's name. Default: the project's name in lower case."`
	Bucket       string   `key:"bucket" doc:"The address of the bucket that will hold the manifest, for the download page."`
	Dependencies []string `key:"dependencies" doc:"The apps that it needs, such as java/temurin-jre."`
	Persist      []string `key:"persist" doc:"The files and folders in its tree that are kept when it is upgraded."`
	build.Filter

	format.Others
}

type manifest struct {
	Comment      string              `json:"##"`
	Version      string              `json:"version"`
	Description  string              `json:"description,omitempty"`
	Homepage     string              `json:"homepage"`
	License      string              `json:"license"`
	Notes        []string            `json:"notes,omitempty"`
	Depends      []string            `json:"depends,omitempty"`
	Suggest      map[string]string   `json:"suggest,omitempty"`
	Architecture map[string]download `json:"architecture"`
	PreInstall   []string            `json:"pre_install,omitempty"`
	Persist      []string            `json:"persist,omitempty"`
	Checkver     *checkver           `json:"checkver,omitempty"`
	Autoupdate   *autoupdate         `json:"autoupdate,omitempty"`
}

type download struct {
	URL        string   `json:"url"`
	Hash       string   `json:"hash,omitempty"`
	ExtractDir string   `json:"extract_dir,omitempty"`
	PreInstall []string `json:"pre_install,omitempty"`
	Bin        []shim   `json:"bin,omitempty"`
}

// shim is a program's path, and the command's name if that is another.
type shim []string

func (s shim) MarshalJSON() ([]byte, error) {
	if len(s) == 1 {
		return []byte(text.Quote(s[0])), nil
	}

	return text.JSON([]string(s))
}

var (
	nameForm    = regexp.MustCompile(`^\w[\w.-]*$`)
	versionForm = regexp.MustCompile(`^[\w.+-]+$`)
	appForm     = regexp.MustCompile(`^(\w[\w.-]*/)?\w[\w.-]*$`)
	bucketForm  = regexp.MustCompile(`^https?://[\w.:-]+/(\w[\w.-]*)[\w./~%-]*$`)

	architectures = map[string]string{"amd64": "64bit", "386": "32bit", "arm64": "arm64"}
)

var client = pick.Client{
	Slots:    func(f build.File) pick.Slots { return pick.OnWindows(f, architectures) },
	Declares: func(p outside.Package) bool { return p.VisualCPP != "" },
	Packings: []string{"", "zip", "tar", "tar.gz", "tar.xz", "tar.bz2"},
}

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(folder + `[^/]+\.json`)
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return format.StartHas(file, `"##": "`+marker)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))

	install := format.Install{Title: "Scoop", MissingKey: key + ".bucket", IsStableOnly: true}
	if m := bucketForm.FindStringSubmatch(s.Bucket); m != nil {
		install.Commands = []string{"scoop bucket add " + m[1] + " " + s.Bucket, "scoop install " + m[1] + "/" + s.Name}
	}

	plan := format.Plan{
		Files:      true,
		Contents:   true,
		Algorithms: []build.Algorithm{"sha256"},
		Install:    install,
		NameKey:    "name",
	}

	return plan, errors.Join(
		section.NeedDownloads(r, name),
		section.Need(r, name, "homepage", cmp.Or(r.Homepage, r.Repository), "https://example.org"),
		section.Need(r, name, "license", r.License, "MIT"),
		section.CheckEach(r, key+".dependencies", s.Dependencies, appForm, "java/temurin-jre"),
		s.checkValues(r),
	)
}

func (s *Section) checkValues(r *build.Release) error {
	var errs []error
	if s.Name != "" && !nameForm.MatchString(s.Name) {
		errs = append(errs, finding.BadValue.New("%q cannot be the name of an app in Scoop", s.Name).
			WithHint(`set "name" under %s, with letters, digits, - and _`, key).
			At(r, key+".name"))
	}

	if (r.Version != "" && !versionForm.MatchString(r.Version)) || strings.EqualFold(r.Version, "nightly") {
		errs = append(errs, finding.BadValue.New("Scoop refuses the version %q, or checks no hash with it", r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc.1").
			At(r, "version"))
	}

	for _, kept := range s.Persist {
		first, _, _ := strings.Cut(keptPath(kept), `\`)
		if slices.Contains([]string{"", ".", ".."}, first) || strings.Contains(kept, ":") {
			errs = append(errs, finding.BadValue.New("%q is not a path inside the app's folder", kept).
				WithHint("write it as config.toml or data/cache").
				At(r, key+".persist"))
		}
	}
	if s.Bucket != "" && !bucketForm.MatchString(s.Bucket) {
		errs = append(errs, finding.BadValue.New("%q is not the address of a bucket", s.Bucket).
			WithHint("write it as https://github.com/OWNER/scoop-bucket").
			At(r, key+".bucket"))
	}

	return errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	builds, err := client.Builds(in, &out, s.Select(in.Files), "a program for Windows")
	if err != nil {
		return out, err
	}

	section.NotePrerelease(in, &out)

	m := manifest{
		Comment:      marker,
		Version:      in.Version,
		Description:  text.OneLine(in.Summary),
		Homepage:     cmp.Or(in.Homepage, in.Repository),
		License:      license(section.SPDX(in.Release, &out)),
		Depends:      text.Lines(s.Dependencies),
		PreInstall:   makeKeptFiles(text.Lines(s.Persist)),
		Architecture: map[string]download{},
	}
	for _, kept := range text.Lines(s.Persist) {
		m.Persist = append(m.Persist, keptPath(kept))
	}

	downloads, _ := in.DownloadURL() // Plan has checked it
	for architecture, b := range builds {
		d := describe(downloads, b)
		if d.PreInstall != nil { // Scoop runs it instead of the manifest's
			d.PreInstall = slices.Concat(m.PreInstall, d.PreInstall)
		}

		m.Architecture[architecture] = d
		m.suggestRuntimes(b)
	}
	if in.InstallNotes != "" {
		m.Notes = strings.Split(in.InstallNotes, "\n")
	}

	m.addUpdates(in.Release, s.HashFiles)

	data, err := text.JSON(m)
	out.Add(record.Scoop, format.Output{
		Path:  folder + s.Name + ".json",
		Data:  inBucketStyle(data),
		Role:  record.Pointer,
		Links: pick.Links(in.Release, builds),
	})

	return out, err
}

// suggestRuntimes names the Visual C++ runtimes that a build needs. They are no dependencies, since
// Scoop could install them only as an administrator.
func (m *manifest) suggestRuntimes(b pick.Build) {
	for _, needed := range outside.Packages(b.System) {
		if m.Suggest == nil {
			m.Suggest = map[string]string{}
		}

		app := "vcredist" + strings.Replace(needed.VisualCPP, "2015+", "2022", 1)
		m.Suggest[strings.TrimSuffix(app, "2022")] = "extras/" + app
	}
}

var operators = strings.NewReplacer(" OR ", "|", " AND ", ",")

// license spells an SPDX expression with Scoop's signs for a choice and a sum. One
// with brackets stays as it is, since Scoop has none.
func license(expression string) string {
	if strings.Contains(expression, "(") {
		return expression
	}

	return operators.Replace(expression)
}

func describe(downloads string, b pick.Build) download {
	d := download{
		URL:        strings.ReplaceAll(build.URL(downloads, b.Name), "$", "%24"),
		Hash:       b.Sums["sha256"],
		ExtractDir: text.WindowsPath(strings.TrimSuffix(b.Wrapper(), "/")),
	}

	// Scoop saves a download under the name after "#/".
	if b.IsBare() {
		d.URL += "#/" + strings.ReplaceAll(b.FileName(b.Programs[0]), "$", "%24")
	}

	if b.IsJar() {
		launcher := b.Programs[0].Name + ".cmd"
		d.PreInstall = []string{writeJarLauncher(launcher)}
		d.Bin = []shim{{launcher}}

		return d
	}

	for _, p := range b.Programs {
		file := b.PathInTree(p)
		entry := shim{text.WindowsPath(file)}
		if !strings.EqualFold(path.Base(file), b.FileName(p)) {
			entry = append(entry, p.Name)
		}

		d.Bin = append(d.Bin, entry)
	}

	return d
}

var indentation = regexp.MustCompile(`(?m)^ +`)

// inBucketStyle gives JSON four spaces and CRLF, as a bucket's own tests want.
func inBucketStyle(data []byte) []byte {
	return bytes.ReplaceAll(indentation.ReplaceAll(data, []byte("$0$0")), []byte("\n"), []byte("\r\n"))
}

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if own, _ := file.Folders(); own != "bucket" || !bytes.Contains(file.Head(), []byte(`"##": "`+marker)) {
			continue
		}

		file.MarkNoDetachedSignature()

		var m struct {
			Architecture map[string]struct{ URL, Hash string }
		}
		file.ReadJSON(&m)

		for _, d := range m.Architecture {
			file.ListLink(d.URL, d.Hash)
		}
	}
}
