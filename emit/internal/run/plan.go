package run

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/ownership"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// plan is a checked description, before any built file is opened.
type plan struct {
	release     *build.Release
	formats     []Entry         // those that will render
	unchosen    []Entry         // those that are on, and that --only leaves out
	signing     signing.Section // empty in an unsigned run
	earlier     ownership.Earlier
	installs    []format.Install
	formatNames []string
	inputs      []string // files that no output may replace
}

// survey reads the description and lists dist. The plan has all formats, on or
// off, and none is checked yet. As with [build.Survey], it is nil only if the
// description cannot be read at all.
func survey(ctx context.Context, o build.Options, sections Sections, namesOnly bool) (*plan, error) {
	o.Sections = sections
	r, err := build.Survey(ctx, o)
	if r == nil {
		return nil, err
	}

	sections.ShareDestinations()

	p := &plan{formats: sections.Table(r)}
	var owners []ownership.Format
	for _, f := range p.formats {
		p.formatNames = append(p.formatNames, f.Name)
		owners = append(owners, f.asOwner())
	}
	if section := sections.Signing(); section != nil {
		p.signing = *section
	}

	secretFiles := p.signing.SecretFiles(r)
	secrets := disk.Identify(secretFiles...)
	p.inputs = append([]string{o.Description}, secretFiles...)
	p.earlier = ownership.FindEarlier(r, owners, namesOnly)
	var exposed []build.Finding
	p.release = r.Without(func(f build.File) bool {
		isSecret := secrets.Has(f.Path)
		if isSecret {
			exposed = append(exposed, *finding.KeyInDist.New("this secret of the signer lies among the built files").
				WithHint("move it away: relgen does not list it, but an upload of the whole folder takes it").
				For(f.Name))
		}

		return isSecret || p.earlier.Has(f)
	})
	p.release = p.release.Reporting(exposed...)

	return p, err
}

func newPlan(ctx context.Context, o Options, sections Sections) (*plan, error) {
	p, err := survey(ctx, o.Options, sections, false)
	if p == nil {
		return nil, err
	}

	errs := []error{err, sections.Check(p.release)}
	if sections.Signing() != nil {
		errs = append(errs, p.signing.Check(p.release))
	}
	if o.NoSign {
		p.signing = signing.Section{}
	}
	errs = append(errs, p.planFormats(o.Only), p.checkOnly(o.Only))

	needsFiles := slices.ContainsFunc(p.formats, func(f Entry) bool { return f.plan.Files })
	if needsFiles || p.signing.Artifacts {
		errs = append(errs, p.release.NeedFiles())
	} else if len(p.formats) == 0 && len(o.Only) == 0 {
		errs = append(errs, finding.BadValue.New("every format is turned off").
			WithHint(`add one under "formats", such as "checksums:"`).
			At(p.release, "formats"))
	}

	return p, errors.Join(errs...)
}

// planFormats checks the formats that will render, and drops the others.
func (p *plan) planFormats(only []string) error {
	// A format is implied by any that is on, and required by any that renders.
	implied := map[string]bool{}
	required := map[string]bool{}

	var chosen []Entry
	var errs []error
	for _, f := range p.formats {
		if !f.IsOn && !implied[f.Name] {
			continue
		}

		plan, err := f.Plan(p.release)
		f.plan = plan
		f.planErr = finding.By(f.Name, err)
		p.inputs = append(p.inputs, f.plan.Inputs...)
		implied[f.plan.Requires] = true
		if err == nil {
			p.installs = append(p.installs, f.plan.Install)
		}
		if len(only) > 0 && !slices.Contains(only, f.Name) && !required[f.Name] {
			p.unchosen = append(p.unchosen, f)

			continue
		}

		required[f.plan.Requires] = true
		chosen = append(chosen, f)
		errs = append(errs, f.planErr)
	}
	p.formats = chosen

	return errors.Join(errs...)
}

func (p *plan) checkOnly(only []string) error {
	var errs []error
	for _, name := range only {
		if !slices.ContainsFunc(p.formats, func(f Entry) bool { return f.Name == name }) {
			errs = append(errs, finding.Usage.New("--only names %q, which the description does not turn on", name).
				WithHint(`add it under "formats"; the formats are %s`, strings.Join(p.formatNames, ", ")).
				At(p.release, "formats"))
		}
	}

	return errors.Join(errs...)
}

// reading is all that the formats and the record need to know of the built files. present are further
// formats that may render.
func (p *plan) reading(o Options, present []Entry, store *repack.Store) build.Reading {
	how := build.Reading{Jobs: o.Jobs, Progress: o.Progress, Algorithms: []build.Algorithm{"sha256"}}
	how.Keep = func(file build.File) build.Keeper {
		repacks := func(f Entry) bool { return f.plan.Repacks != nil && f.plan.Repacks(file) }
		if !slices.ContainsFunc(p.formats, repacks) {
			return nil
		}

		return store.Keeper(file, slices.ContainsFunc(p.formats, func(f Entry) bool { return repacks(f) && f.plan.DeflatesAll }))
	}

	// The download page speaks also of formats that --only leaves out.
	allOn := slices.Concat(p.formats, p.unchosen)
	how.Control = func(file build.File) bool {
		return slices.ContainsFunc(allOn, func(f Entry) bool { return f.plan.Control != nil && f.plan.Control(file) })
	}

	for _, f := range slices.Concat(p.formats, present) {
		how.Contents = how.Contents || f.plan.Contents
		how.Algorithms = append(how.Algorithms, f.plan.Algorithms...)
	}

	for _, kind := range p.signing.Kinds() {
		if p.signing.Artifacts && kind.Prehash != "" && !o.DryRun {
			how.Algorithms = append(how.Algorithms, build.Algorithm(kind.Prehash))
		}
	}

	return how
}
