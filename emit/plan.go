package emit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// plan is a checked description, before any built file is opened.
type plan struct {
	release   *build.Release
	formats   []namedFormat // those that will render
	signing   *signing      // nil in an unsigned run
	claims    claims
	reading   build.Reading
	hashFiles []format.HashFile
	inputs    []string
}

// survey returns a plan with only the release and its formats. As with
// [build.Survey], it is nil only if the description cannot be read at all.
func survey(ctx context.Context, o build.Options, namesOnly bool) (*plan, error) {
	var s sections
	o.Sections = &s
	r, err := build.Survey(ctx, o)
	if r == nil {
		return nil, err
	}
	p := &plan{formats: s.Formats.orDefault(r).list(), signing: s.Sign}
	p.claims = newClaims(r, p.formats, namesOnly)
	p.inputs = s.Sign.files(r)
	secret := identify(p.inputs)
	p.inputs = append(p.inputs, o.Description)
	p.release = r.Without(func(f build.File) bool { return secret.has(f.Path) || p.claims.cover(f) })
	return p, err
}

func newPlan(ctx context.Context, o Options) (*plan, error) {
	p, err := survey(ctx, build.Options{Description: cmp.Or(o.Description, "relgen.yaml"), Dist: o.Dist, Out: o.Out, Version: o.Version, Date: o.Date}, false)
	if p == nil {
		return nil, err
	}
	errs := []error{err, p.signing.check(p.release)}
	if o.NoSign {
		p.signing = nil
	}
	// A format is implied by any that is on, and required by any that renders.
	implied, required := map[string]bool{}, map[string]bool{}
	needsFiles := p.signing != nil && p.signing.Artifacts
	all := p.formats
	p.formats = nil
	for _, f := range all {
		if !f.on && !implied[f.name] {
			continue
		}
		needs, err := f.Plan(p.release)
		implied[needs.Requires] = true
		if len(o.Only) > 0 && !slices.Contains(o.Only, f.name) && !required[f.name] {
			continue
		}
		errs, p.formats = append(errs, err), append(p.formats, f)
		required[needs.Requires], needsFiles = true, needsFiles || needs.Files
		p.reading.Contents = p.reading.Contents || needs.Contents
		p.reading.Algorithms = append(p.reading.Algorithms, needs.Algorithms...)
		p.hashFiles, p.inputs = append(p.hashFiles, needs.HashFiles...), append(p.inputs, needs.Inputs...)
	}
	for _, name := range o.Only {
		if !slices.ContainsFunc(p.formats, func(f namedFormat) bool { return f.name == name }) {
			errs = append(errs, finding.BadValue.New("--only names %q, which the description does not turn on", name).
				WithHint(`add it under "formats"; the formats are %s`, strings.Join(Formats(), ", ")).
				At(p.release, "formats"))
		}
	}
	if len(p.formats)+len(o.Only) == 0 && !needsFiles {
		errs = append(errs, finding.BadValue.New("every format is turned off").
			WithHint(`add one under "formats", such as "checksums:"`).
			At(p.release, "formats"))
	}
	if needsFiles {
		errs = append(errs, p.release.NeedFiles())
	}
	return p, errors.Join(errs...)
}
