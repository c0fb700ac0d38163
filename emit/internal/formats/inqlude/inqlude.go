// Package inqlude writes the manifest of a Qt library for Inqlude.
//
// Start at [Section.Render]. derive.go finds the values that the description
// leaves out.
package inqlude

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	name = "inqlude"
	key  = "formats." + name

	schemaStart, schemaEnd = "http://inqlude.org/schema/", "-manifest-v1#"
	refusedDate            = "1970-01-01"
)

// Section is formats.inqlude.
type Section struct {
	Name      string   `key:"name" doc:"The library's name in Inqlude, without dots. Default: the project's name in lower case."`
	Flavor    flavor   `key:"flavor" doc:"The kind of manifest. Default: release."`
	Topics    []topic  `key:"topics" doc:"Inqlude's topics that the library belongs to."`
	Maturity  string   `key:"maturity" doc:"stable, beta or alpha. Default: from the version."`
	Platforms []string `key:"platforms" doc:"Such as Linux, Windows and OS X. Default: those of the built files."`
	Licenses  []string `key:"licenses" doc:"Free text, such as LGPLv2.1+. Default: from license."`
	// Their keys are free, and both are passed on as they are written.
	URLs     json.RawMessage `key:"urls" doc:"Links by kind, with titled ones under custom. Default: homepage and vcs."`
	Packages json.RawMessage `key:"packages" doc:"Downloads by kind, such as source and linux. Default: from the built files."`
	Group    string          `key:"group" doc:"The group of libraries, such as kde-frameworks."`
	build.Filter

	packages map[string]json.RawMessage
}

type manifest struct {
	Schema      string          `json:"$schema"`
	Name        string          `json:"name"`
	DisplayName string          `json:"display_name,omitempty"`
	ReleaseDate string          `json:"release_date,omitempty"`
	Version     string          `json:"version,omitempty"`
	Summary     string          `json:"summary"`
	Topics      []topic         `json:"topics,omitempty"`
	URLs        json.RawMessage `json:"urls"`
	Licenses    []string        `json:"licenses"`
	Description string          `json:"description"`
	Authors     []string        `json:"authors,omitempty"`
	Maturity    string          `json:"maturity,omitempty"`
	Platforms   []string        `json:"platforms"`
	Packages    json.RawMessage `json:"packages,omitempty"`
	Group       string          `json:"group,omitempty"`
}

func (m manifest) fileName() string {
	if m.Schema == generic.schema() {
		return m.Name + ".manifest"
	}
	return m.Name + "." + m.ReleaseDate + ".manifest"
}

var nameForm = regexp.MustCompile(`^\w[\w+-]*$`)

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(name + `/[^/]+/[^/]+\.manifest`)
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return format.StartHas(file, "{\n  \"$schema\": \""+schemaStart)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	s.Flavor = cmp.Or(s.Flavor, release)
	errs := []error{
		section.Need(r, name, "summary", r.Summary, "What it does, in one line"),
		section.Need(r, name, "description", strings.TrimSpace(r.Description), "A longer text"),
		s.planURLs(r), s.planPackages(r),
	}

	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))
	if s.Name != "" && !nameForm.MatchString(s.Name) {
		errs = append(errs, finding.BadValue.
			New("%q cannot be a name in Inqlude, which reads it up to the first dot", s.Name).
			WithHint(`set "name" under %s, with letters, digits, - and _`, key).
			At(r, key+".name"))
	}

	if len(s.Licenses) == 0 {
		s.Licenses = licenses(cmp.Or(r.SPDX, r.License))
		errs = append(errs, section.Need(r, name, "license", r.License, "MIT"))
	}

	if s.Flavor != generic {
		errs = append(errs, r.NeedVersion())
		if r.Date == refusedDate {
			errs = append(errs, finding.BadValue.New("Inqlude refuses the date %s", refusedDate).
				WithHint("pass --date, or set SOURCE_DATE_EPOCH to the time of the release").
				At(r, "date"))
		}
	}

	derives := s.Packages == nil && s.Flavor != generic

	return format.Plan{
		NameKey:  "name",
		Files:    derives && s.Flavor == release,
		Contents: derives || len(s.Platforms) == 0,
	}, errors.Join(errs...)
}

func (s *Section) planURLs(r *build.Release) error {
	var given map[string]json.RawMessage
	if s.URLs != nil && (json.Unmarshal(s.URLs, &given) != nil || !validURLs(given)) {
		return finding.BadValue.New(`urls takes one URL per key, and under "custom" one per title`).
			WithHint("write it as {homepage: URL, custom: {Title: URL}}").
			At(r, key+".urls")
	}

	if given["homepage"] != nil {
		return nil
	}

	derived := struct {
		Homepage string `json:"homepage"`
		VCS      string `json:"vcs,omitempty"`
	}{Homepage: cmp.Or(r.Homepage, r.Repository)}

	if len(given) == 0 {
		derived.VCS = r.Repository
	}

	data, err := text.JSON(derived)
	if len(given) > 0 { // the homepage goes before the given ones
		data = slices.Concat(data[:strings.LastIndexByte(string(data), '}')], []byte(","), s.URLs[1:])
	}

	s.URLs = data

	return cmp.Or(err, section.Need(r, name, "homepage", derived.Homepage, "https://example.org"))
}

func validURLs(urls map[string]json.RawMessage) bool {
	for kind, value := range urls {
		var shape any = new(string)
		if kind == "custom" {
			shape = new(map[string]string)
		}
		if json.Unmarshal(value, shape) != nil || (kind == "homepage" && !isText(value)) {
			return false
		}
	}
	return true
}

func isText(value json.RawMessage) bool {
	var text string
	return json.Unmarshal(value, &text) == nil && text != ""
}

func (s *Section) planPackages(r *build.Release) error {
	switch {
	case s.Packages == nil && s.Flavor == release:
		_, err := r.DownloadURL()
		return err
	case s.Packages != nil && json.Unmarshal(s.Packages, &s.packages) != nil:
		return finding.BadValue.New("packages takes keys with values").
			WithHint("write it as {source: URL}").
			At(r, key+".packages")
	case s.Packages != nil && s.Flavor == release && !isText(s.packages["source"]):
		return finding.BadValue.New("a release manifest needs the URL of the sources").
			WithHint(`add "source" to "packages", or set "flavor: %s"`, proprietary).
			At(r, key+".packages")
	}
	return nil
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	m := manifest{
		Schema:      s.Flavor.schema(),
		Name:        s.Name,
		DisplayName: in.DisplayName,
		Summary:     in.Summary,
		Topics:      s.Topics,
		URLs:        s.URLs,
		Licenses:    s.Licenses,
		Description: in.Description,
		Authors:     in.Authors,
		Maturity:    s.Maturity,
		Platforms:   s.platforms(s.Select(in.Files)),
		Packages:    s.Packages,
		Group:       s.Group,
	}

	if s.Flavor != generic {
		m.ReleaseDate = in.Date
		m.Version = in.Version
		m.Maturity = cmp.Or(s.Maturity, maturity(in.Release))
	}
	if s.Flavor != generic && m.Packages == nil {
		m.Packages, err = s.derivePackages(in, &out)
	}

	if len(m.Platforms) == 0 {
		err = errors.Join(err, finding.MissingKey.New("inqlude needs the platforms, and no built file tells them").
			WithHint(`add "platforms: [Linux, Windows, OS X]" under %s`, key).
			At(in, key))
	}
	if err != nil {
		return out, err
	}

	warnOfUnknown(&out, "urls", s.URLs, urlKinds)
	warnOfUnknown(&out, "packages", s.Packages, packageKinds)

	if len(m.Topics) == 0 {
		out.Report(finding.NoTopics.New("Inqlude's verifier warns of a manifest without topics").
			WithHint(`add "topics" under %s, from %s`, key, strings.Join(topics, ", ")))
	}
	if !slices.Contains([]string{"", "stable", "beta", "alpha"}, m.Maturity) {
		out.Report(finding.UnknownMaturity.New("the maturity %q is none of stable, beta and alpha", m.Maturity).
			WithHint("write one of those, or leave the key out"))
	}

	data, err := text.JSON(m)
	file := format.Output{Path: name + "/" + m.Name + "/" + m.fileName(), Data: data, Links: m.links(), Signed: true}
	if s.Flavor == generic {
		file.Role = record.Pointer // its name has no date
	}
	out.Add(record.Inqlude, file)

	return out, err
}

// links returns those under "packages" and "urls". The project's own pages are none, even where their
// addresses end as a built file is called.
func (m manifest) links() []record.Link {
	var pages struct{ Homepage, VCS string }
	_ = json.Unmarshal(m.URLs, &pages) // Plan has checked it

	addresses := slices.Concat(textsIn(m.Packages), textsIn(m.URLs))
	isPage := func(address string) bool { return address == pages.Homepage || address == pages.VCS }

	return format.LinksAmong(slices.DeleteFunc(addresses, isPage))
}

// textsIn lists the strings in JSON that the user may have written, and nested in any way.
func textsIn(value json.RawMessage) (texts []string) {
	tokens := json.NewDecoder(bytes.NewReader(value))
	for {
		token, err := tokens.Token()
		if err != nil {
			return texts // it is sound JSON, so this is its end
		}

		if text, isText := token.(string); isText {
			texts = append(texts, text)
		}
	}
}
