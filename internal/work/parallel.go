// Package work runs the long steps of a command: on several workers, with a count of the bytes read, and
// only until the run is stopped.
//
// Start at [Map] and [Meter].
package work

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Workers reads the value of --jobs, where zero means one per core.
func Workers(jobs int) int {
	if jobs > 0 {
		return jobs
	}
	return runtime.GOMAXPROCS(0)
}

// Map returns what do makes of each item, in the items' order. It stops at the
// first error to happen, and returns that.
func Map[T, R any](ctx context.Context, jobs int, items []T, do func(context.Context, T) (R, error)) ([]R, error) {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(Workers(jobs))

	results := make([]R, len(items))
	for i, item := range items {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}

			results[i], err = do(ctx, item)
			return err
		})
	}

	return results, group.Wait()
}

// Errors calls do for every item, and returns each one's error.
func Errors[T any](ctx context.Context, jobs int, items []T, do func(T) error) []error {
	type outcome struct{ err error }
	outcomes, stopped := Map(ctx, jobs, items, func(_ context.Context, item T) (outcome, error) {
		return outcome{err: do(item)}, nil
	})

	errs := make([]error, len(items))
	for i, each := range outcomes {
		errs[i] = each.err
		if stopped != nil {
			errs[i] = stopped
		}
	}

	return errs
}
