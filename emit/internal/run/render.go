package run

import (
	"context"
	"errors"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
)

// rendered is what one format made.
type rendered struct {
	format.Result
	format string
}

// render runs the formats, and last the one that lists the others' outputs.
func (p *plan) render(ctx context.Context, in format.Input) ([]rendered, error) {
	var first, last []Entry
	for _, f := range p.formats {
		in.HashFiles = append(in.HashFiles, f.plan.HashFiles...)
		if len(f.plan.HashFiles) == 0 {
			first = append(first, f)
		} else {
			last = append(last, f)
		}
	}

	results, firstErr := renderEach(ctx, in, first)
	for _, result := range results {
		for _, output := range result.Outputs {
			if output.Listed {
				in.Listed = append(in.Listed, output)
			}
		}
	}
	lists, lastErr := renderEach(ctx, in, last)

	return append(results, lists...), errors.Join(firstErr, lastErr)
}

// renderEach runs the formats side by side. One's error does not stop the others, so that a run finds them all.
func renderEach(ctx context.Context, in format.Input, formats []Entry) ([]rendered, error) {
	results := make([]rendered, len(formats))
	places := make([]int, len(formats))
	for i := range places {
		places[i] = i
	}

	errs := parallel.Errors(ctx, in.Workers, places, func(i int) (err error) {
		results[i], err = formats[i].render(ctx, in)

		return err
	})

	return results, errors.Join(errs...)
}

func (f Entry) render(ctx context.Context, in format.Input) (rendered, error) {
	in.Format = f.Name

	result, err := f.Render(ctx, in)
	if f.IsDefault && finding.Is(err, finding.NothingToPublish) {
		result.Report(finding.FormatOff.New("left off, since none of the built files has a place in it"))
		err = nil
	}

	return rendered{result, f.Name}, finding.By(f.Name, err)
}
