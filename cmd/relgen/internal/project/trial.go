package project

import (
	"cmp"
	"context"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/templates"
)

// trial is a hidden description beside the real one, so that paths and git
// mean the same to both.
type trial struct{ file string }

func newTrial() (trial, error) {
	file, err := os.CreateTemp(".", ".relgen-init-*.yaml")
	if err != nil {
		return trial{}, err
	}
	return trial{file: file.Name()}, file.Close()
}

func (t trial) write(p templates.Project) error {
	text, err := templates.Starter(p)
	if err != nil {
		return err
	}
	return os.WriteFile(t.file, text, 0o600)
}

// survey lists the built files as the project's description would. It passes over
// errors in the description, so a refused value stays empty.
func (t trial) survey(ctx context.Context, p templates.Project) (*build.Release, error) {
	if err := t.write(p); err != nil {
		return nil, err
	}

	r, err := build.Survey(ctx, build.Options{Description: t.file})
	if r == nil {
		return nil, err
	}

	return r, nil
}

// inspect returns the built files as their contents show them. Where they cannot be read, their names must do, and
// the dry run says why.
func (t trial) inspect(ctx context.Context, p templates.Project) ([]build.File, error) {
	named, err := t.survey(ctx, p)
	if err != nil {
		return nil, err
	}

	if read, err := named.Read(ctx, build.Reading{Contents: true}); err == nil {
		return read.Files, nil
	}

	return named.Files, nil
}

// chooseLicense returns the first that is an SPDX expression, and else the first of all.
func (t trial) chooseLicense(ctx context.Context, p templates.Project, licenses []string) (string, error) {
	for _, p.License = range licenses {
		r, err := t.survey(ctx, p)
		if err != nil {
			return "", err
		}
		if r.SPDX != "" {
			return r.SPDX, nil
		}
	}

	return cmp.Or(licenses...), nil
}

// surveyAll settles the repository and the globs. relgen's own reading of an
// address tidies it, or drops it.
func (t trial) surveyAll(ctx context.Context, p *templates.Project, addresses []string) (r *build.Release, err error) {
	for _, p.Repository = range addresses {
		r, err = t.survey(ctx, *p)
		if err != nil {
			return nil, err
		}

		if r.Repository != "" {
			break
		}
	}

	p.Repository = r.Repository
	p.Homepage = r.Homepage
	p.License = cmp.Or(r.SPDX, r.License)
	if globs := findInclude(r); globs != nil && p.Include == nil {
		p.Include = globs
		return t.survey(ctx, *p)
	}

	return r, nil
}

// choose turns on the wanted formats that a dry run finds nothing wrong with.
// Only the last run gets as far as reading the built files.
func (t trial) choose(ctx context.Context, p *templates.Project, wanted []string) ([]finding.Finding, error) {
	r, err := t.survey(ctx, *p)
	if err != nil {
		return nil, err
	}

	options := emit.Options{Description: t.file, DryRun: true}
	if r.NeedVersion() != nil {
		options.Version = "0.0.0" // a release will have one
	}

	for _, name := range wanted {
		if !slices.Contains(p.Formats, name) {
			p.Formats = append(p.Formats, name)
		}
	}

	var doubts []finding.Finding
	for {
		if err := t.write(*p); err != nil {
			return nil, err
		}

		report, err := emit.Run(ctx, options)
		found := finding.ByFormat(err, finding.At(report.Findings, finding.Warning))
		off := leaveOff(p, found)
		doubts = append(doubts, off...)
		allowMissingKeys(p)

		if wasRead := report.Release != nil; wasRead || len(off) == 0 {
			return append(doubts, advice(found[""])...), ctx.Err()
		}
	}
}

var trialPlace = regexp.MustCompile(`^\S*\.relgen-init-\S+ `)

// leaveOff drops the formats with an error or a warning, and says why. It keeps those that are always on,
// and those that only wait for their key.
func leaveOff(p *templates.Project, found map[string][]finding.Finding) (notes []finding.Finding) {
	for _, name := range slices.Clone(p.Formats) {
		format := starter.Find(p.Catalog, name)
		if format.IsAlwaysOn {
			continue
		}

		faults := slices.DeleteFunc(found[name], format.Signer.IsMissingKeyWarning)
		if len(faults) == 0 {
			continue
		}

		reason, _, _ := strings.Cut(trialPlace.ReplaceAllString(faults[0].Message, ""), "\n")
		notes = append(notes, *finding.FormatOff.New("%s is left off: %s", name, reason).WithHint("%s", faults[0].Hint))
		p.Formats = slices.DeleteFunc(p.Formats, func(other string) bool { return other == name })
	}

	return notes
}

// allowMissingKeys allows the warnings that the formats give until their keys are made.
func allowMissingKeys(p *templates.Project) {
	var signersWithKey []string
	for _, key := range p.Keys {
		signersWithKey = append(signersWithKey, key.Signer)
	}

	p.Allow = starter.AllowedWarnings(p.Catalog, p.Formats, signersWithKey)
}

// advice passes on what stands in the way of any format, such as that nothing is built yet.
func advice(all []finding.Finding) []finding.Finding {
	for i := range all {
		all[i].AsNote().Message = trialPlace.ReplaceAllString(all[i].Message, "")
	}

	return all
}
