package emit

import (
	"context"
	"errors"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// rendered is what one format made.
type rendered struct {
	format.Result
	format string
}

// render runs the formats, and last the one that lists the others' outputs.
func (p *plan) render(ctx context.Context, in format.Input) ([]rendered, error) {
	var first, last []namedFormat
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

func renderEach(ctx context.Context, in format.Input, formats []namedFormat) ([]rendered, error) {
	var results []rendered
	var errs []error
	for _, f := range formats {
		in.Format = f.name
		result, err := f.Render(ctx, in)
		if f.byDefault && finding.Is(err, finding.NothingToPublish) {
			result.Report(finding.FormatOff.New("left off, since none of the built files has a place in it"))
			err = nil
		}

		results = append(results, rendered{result, f.name})
		errs = append(errs, finding.By(f.name, err))
	}

	return results, errors.Join(errs...)
}
