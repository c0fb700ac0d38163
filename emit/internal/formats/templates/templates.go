// Package templates renders users' own templates.
//
// Start at [Section.Plan], which reads from a template's words what it needs.
package templates

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/view"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/templates"
)

const key = "formats.templates"

// Section is formats.templates.
type Section []entry

type entry struct {
	Template string `key:"template,required" doc:"The file of a Go template."`
	Output   string `key:"output,required" doc:"The name of the file to write; a template. HTML is escaped if it ends in .html."`
	build.Filter

	parsed *templates.Template
	path   string
	sums   map[string]build.Algorithm
}

// OutputPatterns implements [format.Format]. Of other releases' outputs it takes only
// those with a plain version, since "{{.Version}}.json" must not swallow a
// built "1.2.3-sbom.json".
func (s *Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	isText := func(head []byte) bool { return !bytes.ContainsRune(head, 0) }

	var patterns []format.OutputPattern
	for _, e := range *s {
		name := section.NameTemplate{Text: e.Output, Versions: `\d+(?:\.\d+)+`, Content: isText}
		patterns = append(patterns, name.OutputPatterns(r)...)
	}

	return patterns
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	plan := format.Plan{NameKey: "output"}
	if len(*s) == 0 {
		return plan, finding.MissingKey.New("templates lists no template").
			WithHint(`add a line such as "- {template: formula.rb.tmpl, output: %s.rb}"`, r.Name).
			At(r, key)
	}

	var errs []error
	for i := range *s {
		e := &(*s)[i]
		if e.Template == "" || e.Output == "" {
			continue // a missing key has its own error
		}

		errs = append(errs, e.load(r, fmt.Sprintf("%s[%d]", key, i)))
		if e.parsed != nil {
			errs = append(errs, e.addNeeds(r, &plan))
		}
	}

	return plan, errors.Join(errs...)
}

func (e *entry) load(r *build.Release, entryKey string) error {
	var badName error
	e.path, badName = section.OutputName(r, entryKey+".output", e.Output, nil)

	text, err := section.ReadInput(r, entryKey+".template", e.Template)
	if err != nil {
		return errors.Join(badName, err)
	}

	parsed, err := templates.Parse(e.Template, string(text))
	if err == nil {
		e.parsed = parsed
	}

	return errors.Join(badName, err)
}

// addNeeds reads from the template's words what it needs of the release.
func (e *entry) addNeeds(r *build.Release, plan *format.Plan) error {
	plan.Inputs = append(plan.Inputs, r.Path(e.Template))
	e.sums = map[string]build.Algorithm{}

	var errs []error
	for _, word := range e.parsed.Words() {
		switch word {
		case "Version", "Tag":
			plan.Tag = plan.Tag || word == "Tag"
			errs = append(errs, r.NeedVersion())
		case "URL", "DownloadURL":
			_, err := r.DownloadURL()
			errs = append(errs, err)
		case "Files", "pick", "find":
			plan.Files = true
			plan.Contents = true
			plan.Algorithms = append(plan.Algorithms, "sha256")
		}

		var algorithm build.Algorithm
		if algorithm.UnmarshalText([]byte(word)) == nil {
			e.sums[word] = algorithm
			plan.Algorithms = append(plan.Algorithms, algorithm)
		}
	}

	return errors.Join(errs...)
}

// webAddress matches one that is written out, up to what would end it in a script, in Markdown or in HTML.
var webAddress = regexp.MustCompile(`https?://[^\s"'<>()]+`)

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	var errs []error
	for _, e := range *s {
		files := e.Select(in.Files)
		release := view.Of(in.Release, files, e.sums)

		data, err := e.parsed.Render(e.path, release, picker(in.Release, files, release))
		links := format.LinksAmong(webAddress.FindAllString(string(data), -1))
		out.Add(section.SetOf(e.path), format.Output{Path: e.path, Data: data, Links: links, IsNamed: true})
		errs = append(errs, err)
	}

	return out, errors.Join(errs...)
}
