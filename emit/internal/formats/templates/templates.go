// Package templates renders users' own templates.
package templates

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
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

// Claims implements [format.Format]. Of other releases' outputs it takes only
// those with a plain version, since "{{.Version}}.json" must not swallow a
// built "1.2.3-sbom.json".
func (s *Section) Claims(r *build.Release) (claims []format.Claim) {
	isText := func(head []byte) bool { return !bytes.ContainsRune(head, 0) }
	for _, e := range *s {
		claims = append(claims, format.ClaimTemplate(r, e.Output, `\d+(?:\.\d+)+`, nil, isText)...)
	}
	return claims
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	var plan format.Plan
	var errs []error
	if len(*s) == 0 {
		errs = append(errs, finding.MissingKey.New("templates lists no template").
			WithHint(`add a line such as "- {template: formula.rb.tmpl, output: %s.rb}"`, r.Name).
			At(r, key))
	}
	for i := range *s {
		if e := &(*s)[i]; e.Template != "" && e.Output != "" { // a missing key has its own error
			errs = append(errs, e.plan(r, fmt.Sprintf("%s[%d]", key, i), &plan))
		}
	}
	return plan, errors.Join(errs...)
}

func (e *entry) plan(r *build.Release, at string, plan *format.Plan) (err error) {
	e.path, err = format.OutputName(r, at+".output", e.Output, nil)
	errs := []error{err}
	text, err := format.ReadInput(r, at+".template", e.Template)
	if err == nil {
		e.parsed, err = templates.Parse(e.Template, string(text))
	}
	if err != nil || e.parsed == nil {
		return errors.Join(append(errs, err)...)
	}
	plan.Inputs, e.sums = append(plan.Inputs, r.Path(e.Template)), map[string]build.Algorithm{}
	for _, word := range e.parsed.Words() {
		switch word {
		case "Version", "Tag":
			errs = append(errs, r.NeedVersion())
		case "URL", "DownloadURL":
			_, err := r.DownloadURL()
			errs = append(errs, err)
		case "Files", "pick", "find":
			plan.Files, plan.Contents = true, true
			plan.Algorithms = append(plan.Algorithms, "sha256")
		}
		if a := build.Algorithm(""); a.UnmarshalText([]byte(word)) == nil {
			e.sums[word], plan.Algorithms = a, append(plan.Algorithms, a)
		}
	}
	return errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, job *format.Job) error {
	var errs []error
	for _, e := range *s {
		files := e.Select(job.Files)
		view := format.View(job.Release, files, e.sums)
		data, err := e.parsed.Render(e.path, view, func(os, arch string, globs ...string) (*templates.File, error) {
			name, err := pick(files, os, arch, globs)
			if i := slices.IndexFunc(view.Files, func(f templates.File) bool { return f.Name == name }); i >= 0 {
				return &view.Files[i], nil
			}
			return nil, err
		})
		job.Add(format.Output{Path: e.path, Data: data})
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// pick returns the name of the best file, or "". An empty os or arch is any.
func pick(files []build.File, os, arch string, globs []string) (string, error) {
	want, err := build.Platform(os, arch)
	if err != nil {
		return "", err
	}
	filter := build.Filter{Include: make([]build.Glob, len(globs))}
	for i, glob := range globs {
		if err := filter.Include[i].UnmarshalText([]byte(glob)); err != nil {
			return "", err
		}
	}
	files = slices.DeleteFunc(filter.Select(files), func(f build.File) bool {
		return want.OS != "" && f.OS != want.OS || want.Variant != "" && f.Variant != want.Variant || f.Class == "other" && len(globs) == 0 ||
			slices.ContainsFunc(want.Arch, func(arch string) bool { return !slices.Contains(f.Arch, arch) })
	})
	rank := func(f build.File) []int {
		return format.Rank(f, format.Position(f.Class, "archive", "binary", "volume", "installer"), format.LibcRank(f), format.Last(format.IsTeXTree(f)))
	}
	slices.SortStableFunc(files, func(a, b build.File) int { return slices.Compare(rank(a), rank(b)) })
	switch {
	case len(files) == 0:
		return "", nil
	case len(files) > 1 && slices.Equal(rank(files[0]), rank(files[1])):
		return "", finding.Tie.New("%s and %s fit equally well", files[0].Name, files[1].Name).
			WithHint(`add a glob for the one to take, as in pick %q %q "*.zip"`, os, arch)
	}
	return files[0].Name, nil
}
