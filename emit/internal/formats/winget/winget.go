// Package winget writes the three manifests of a package's version.
//
// Start at [Section.Render]. installers.go chooses the files, path.go decides how their commands
// are started, and manifests.yaml.tmpl is the text.
package winget

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"text/template"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	name   = "winget"
	key    = "formats." + name
	folder = name + "/manifests/"
)

// Section is formats.winget.
type Section struct {
	ID           string   `key:"id" doc:"The package's identifier, such as Example.Hello. It is required."`
	Publisher    string   `key:"publisher" doc:"Default: the first author's name, or else the identifier's first part."`
	Dependencies []string `key:"dependencies" doc:"The identifiers of the packages that it needs. Visual C++'s runtime is found."`
	Moniker      string   `key:"moniker" doc:"A short name that users can install it by."`
	build.Filter
}

// kinds are the manifests' types, with what each adds to the identifier in its file's name.
var kinds = []struct{ name, ending string }{
	{name: "version", ending: ".yaml"},
	{name: "installer", ending: installerEnding},
	{name: "defaultLocale", ending: ".locale.en-US.yaml"},
}

const installerEnding = ".installer.yaml"

//go:embed manifests.yaml.tmpl
var manifestsText string

var manifests = template.Must(template.New(name).Funcs(template.FuncMap{"yaml": text.YAML}).Parse(manifestsText))

const idPart = `[^.\s\\/:*?"<>|[:cntrl:]]{1,32}`

var (
	idForm      = regexp.MustCompile(`^` + idPart + `(\.` + idPart + `)+$`)
	versionForm = regexp.MustCompile(`^[^\\/:*?"<>|[:cntrl:]]{1,128}$`)
	contact     = regexp.MustCompile(`\s*(<.*>|\(https?:.*\))`)
)

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(folder + `.+\.yaml`)
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return marker.Match(disk.Head(file))
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	owner, _, _ := strings.Cut(s.ID, ".")
	s.Publisher = cmp.Or(s.Publisher, contact.ReplaceAllString(cmp.Or(r.Authors...), ""), owner)

	install := format.Install{
		Title:        "winget",
		Commands:     []string{"winget install --exact --id " + text.PowerShellWord(s.ID)},
		IsStableOnly: true,
	}
	plan := format.Plan{
		Files:      true,
		Contents:   true,
		Algorithms: []build.Algorithm{"sha256"},
		Install:    install,
		NameKey:    "id",
	}

	return plan, errors.Join(
		section.NeedDownloads(r, name),
		section.Need(r, name, "summary", r.Summary, "What it does, in one line"),
		section.Need(r, name, "license", r.License, "MIT"),
		s.checkNames(r),
		s.checkLengths(r),
		section.CheckEach(r, key+".dependencies", s.Dependencies, idForm, "Microsoft.OpenJDK.21"),
	)
}

func (s *Section) checkNames(r *build.Release) error {
	const longestID, mostDots = 128, 7

	isInvisible := func(r rune) bool { return !unicode.IsPrint(r) }
	isTooLong := utf8.RuneCountInString(s.ID) > longestID || strings.Count(s.ID, ".") > mostDots

	var errs []error
	if s.ID == "" {
		errs = append(errs, finding.MissingKey.New(`winget needs the key "id"`).
			WithHint("add a line such as `id: Example.Hello` under %s", key).
			At(r, key+".id"))
	} else if !idForm.MatchString(s.ID) || isTooLong || strings.ContainsFunc(s.ID, isInvisible) {
		errs = append(errs, finding.BadValue.New("%q is not an identifier for winget", s.ID).
			WithHint("write 2 to 8 parts of up to 32 characters, with dots between them, as in Example.Hello").
			At(r, key+".id"))
	}

	if r.Version != "" && !versionForm.MatchString(r.Version) {
		errs = append(errs, finding.BadValue.New("winget refuses the version %q", r.Version).
			WithHint("write it as 1.2.3 or 1.2.3-rc.1").
			At(r, "version"))
	}

	return errors.Join(errs...)
}

func (s *Section) checkLengths(r *build.Release) error {
	var errs []error
	for _, limit := range []struct {
		key, value  string
		least, most int
	}{
		{key: key + ".publisher", value: s.Publisher, least: 2, most: 256},
		{key: "display_name", value: r.DisplayName, least: 2, most: 256},
		{key: key + ".moniker", value: s.Moniker, least: 1, most: longestTag},
		{key: "install_notes", value: r.InstallNotes, least: 1, most: 10_000},
		{key: "summary", value: r.Summary, least: 3, most: 256},
		{key: "description", value: r.Description, least: 3, most: 10_000},
		{key: "license", value: r.License, least: 3, most: 512},
	} {
		length := utf8.RuneCountInString(strings.TrimSpace(limit.value))
		if length > 0 && (length < limit.least || length > limit.most) {
			const problem = "winget takes %d to %d characters for %s, not %d"

			errs = append(errs, finding.BadValue.New(problem, limit.least, limit.most, limit.key, length).
				WithHint("set that key to a text of such a length").
				At(r, limit.key))
		}
	}

	return errors.Join(errs...)
}

// manifestValues is what the template sees.
type manifestValues struct {
	Kind, ID, Version, Date                       string
	Publisher, Name, URL, License, Summary, About string
	SupportURL, LicenseURL, NotesURL              string
	Moniker, InstallNotes                         string
	Tags                                          []string
	Installers                                    []installer
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, in format.Input) (out format.Result, err error) {
	installers, err := findInstallers(in, &out, s.Select(in.Files))
	if err != nil {
		return out, err
	}

	section.NotePrerelease(in, &out)

	c := manifestValues{
		ID:           s.ID,
		Version:      in.Version,
		Date:         in.Date,
		Publisher:    text.OneLine(s.Publisher),
		Name:         text.OneLine(in.DisplayName),
		URL:          cmp.Or(in.Homepage, in.Repository),
		License:      cmp.Or(in.SPDX, in.License),
		Summary:      text.OneLine(in.Summary),
		About:        strings.TrimSpace(in.Description),
		Moniker:      text.OneLine(s.Moniker),
		InstallNotes: in.InstallNotes,
		Tags:         tags(in, &out),
		Installers:   installers,
	}
	c.addLinks(ctx, in.Release)
	for i := range installers {
		installers[i].Dependencies = text.Lines(append(installers[i].Dependencies, s.Dependencies...))
	}

	if link := installers[0].URL; !strings.HasPrefix(link, "https:") && !host.IsLoopback(link) {
		out.Report(finding.InsecureLink.New("winget's repository takes only downloads over HTTPS").
			WithHint(`start "download_url" with https://`))
	}

	for _, kind := range kinds {
		var data bytes.Buffer

		c.Kind = kind.name
		if err := manifests.Execute(&data, c); err != nil {
			return out, err
		}

		manifest := format.Output{
			Path:    folder + versionFolder(s.ID, in.Version) + s.ID + kind.ending,
			Data:    data.Bytes(),
			Package: s.ID,
		}
		if kind.ending == installerEnding {
			manifest.Links = linksOf(installers)
		}

		out.Add(record.Winget, manifest)
	}

	return out, nil
}

// versionFolder is the folder of a version among the manifests, with a final slash.
func versionFolder(id, version string) string {
	letter, _ := utf8.DecodeRuneInString(id)

	return string(unicode.ToLower(letter)) + "/" + strings.ReplaceAll(id, ".", "/") + "/" + version + "/"
}

const longestTag, mostTags = 40, 16

// tags returns the keywords that winget has room for.
func tags(in format.Input, out *format.Result) []string {
	isTooLong := func(word string) bool { return utf8.RuneCountInString(word) > longestTag }
	all := slices.DeleteFunc(slices.Clone(in.Keywords), isTooLong)
	all = all[:min(len(all), mostTags)]
	if len(all) < len(in.Keywords) {
		out.Report(finding.Respelled.New("only %d keywords of up to %d characters become tags", mostTags, longestTag))
	}

	return all
}

var licenseFile = regexp.MustCompile(`(?i)^(licen[sc]e|copying)(\.(md|txt|rst))?$`)

// addLinks fills in those that follow from the repository. The licence's leads to its file, if that lies
// beside the description, and else to the repository's front page.
func (m *manifestValues) addLinks(ctx context.Context, r *build.Release) {
	repository := host.Parse(r.Repository, r.Host)
	if repository.Host == nil {
		return
	}

	m.SupportURL = repository.Issues()
	m.NotesURL = repository.ReleasePage(r.Tag)
	m.LicenseURL = repository.URL() + "#license"

	entries, _ := os.ReadDir(r.Path(".")) // without them, no file is known
	if i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return licenseFile.MatchString(e.Name()) }); i >= 0 {
		file := git.Ask(ctx, r.Path("."), "rev-parse", "--show-prefix") + entries[i].Name()
		m.LicenseURL = repository.FilePage(r.Tag, file)
	}
}
