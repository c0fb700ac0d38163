package run

import (
	"context"
	"errors"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
)

// rendered is what one format made.
type rendered struct {
	format.Result
	format Entry
}

// render runs the formats, and last the one that lists the others' outputs.
func (p *plan) render(ctx context.Context, extras format.Extras) ([]rendered, error) {
	var first, last []Entry
	for _, f := range p.formats {
		if len(f.plan.HashFiles) == 0 {
			first = append(first, f)
		} else {
			last = append(last, f)
		}
	}

	results, firstErr := p.renderEach(ctx, extras, first)
	for _, result := range results {
		for _, output := range result.Outputs {
			if output.Listed {
				extras.Others.Listed = append(extras.Others.Listed, output)
			}
		}
	}
	lists, lastErr := p.renderEach(ctx, extras, last)

	return append(results, lists...), errors.Join(firstErr, lastErr)
}

// renderEach runs the formats side by side. One's error does not stop the others, so that a run finds them all.
func (p *plan) renderEach(ctx context.Context, extras format.Extras, formats []Entry) ([]rendered, error) {
	results := make([]rendered, len(formats))
	indexes := make([]int, len(formats))
	for i := range indexes {
		indexes[i] = i
	}

	errs := work.Errors(ctx, extras.Repacking.Jobs, indexes, func(i int) (err error) {
		results[i], err = formats[i].render(ctx, p.release, extras)

		return err
	})

	return results, errors.Join(errs...)
}

func (f Entry) render(ctx context.Context, r *build.Release, extras format.Extras) (rendered, error) {
	extras.GiveTo(f.Format)

	result, err := f.Render(ctx, format.Input{Release: r, Format: f.Name})
	if f.IsDefault && finding.Is(err, finding.NothingToPublish) {
		result.Report(finding.FormatOff.New("left off, since none of the built files has a place in it"))
		err = nil
	}

	return rendered{Result: result, format: f}, finding.By(f.Name, err)
}
