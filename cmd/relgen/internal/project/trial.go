package project

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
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
	return trial{file.Name()}, file.Close()
}

func (t trial) write(p templates.Project) error {
	text, err := templates.Starter(p)
	if err != nil {
		return err
	}
	return os.WriteFile(t.file, text, 0o600)
}

// survey passes over errors in the description: a refused value stays empty.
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

func (t trial) choose(ctx context.Context, p templates.Project, wanted []string) (_ templates.Project, doubts []string, _ error) {
	r, err := t.survey(ctx, p)
	if err != nil {
		return p, nil, err
	}

	if err := r.NeedFiles(); err != nil {
		p.Formats = append(p.Formats, "cmake")
		return p, []string{err.Error()}, nil
	}

	p.Versionless = r.NeedVersion() != nil
	for _, name := range wanted {
		with := p
		with.Formats = append(slices.Clone(p.Formats), name)
		if err := t.write(with); err != nil {
			return p, nil, err
		}

		if _, err := emit.Run(ctx, emit.Options{Description: t.file, DryRun: true, Only: []string{name}}); err == nil {
			p = with
		} else {
			reason, _, _ := strings.Cut(err.Error(), "\n")
			doubts = append(doubts, name+" is left off: "+trialPlace.ReplaceAllString(reason, ""))
		}
	}

	return p, doubts, ctx.Err()
}

var trialPlace = regexp.MustCompile(`^\S*\.relgen-init-\S+ `)
