// Package retry repeats work that a passing fault has ended, within bounds.
//
// Start at [Do] for a read, and at [Write] for a change.
package retry

import (
	"context"
	"errors"
	"time"

	"github.com/relgen/relgen/internal/finding"
)

const (
	attempts = 6
	// slowAttempts is for a fault that takes long to show.
	slowAttempts = 2
	firstWait    = 500 * time.Millisecond
	// longestWait is the most that a service may ask for.
	longestWait = 15 * time.Minute
)

// passing is a fault that may be gone at the next attempt.
type passing struct {
	error
	wait     *time.Duration // nil if the service has not said
	attempts int            // in all
}

func (p passing) Unwrap() error { return p.error }

// Later marks a fault as passing. Each wait is twice as long as the one before.
func Later(err error) error { return passing{error: err, attempts: attempts} }

// Slow is [Later] for an attempt that has run until its deadline. It is repeated only once.
func Slow(err error) error { return passing{error: err, attempts: slowAttempts} }

// After marks a fault as passing, where the service has said how long to wait.
func After(wait time.Duration, err error) error {
	return passing{error: err, wait: &wait, attempts: attempts}
}

type listenerKey struct{}

// Announcing returns a context under which each long wait is told to say, which may be nil.
func Announcing(ctx context.Context, say func(finding.Finding)) context.Context {
	return context.WithValue(ctx, listenerKey{}, say)
}

type neverKey struct{}

// Never returns a context under which no fault is tried again.
func Never(ctx context.Context) context.Context { return context.WithValue(ctx, neverKey{}, true) }

// Do runs attempt until it ends with no passing fault. If the faults last, the error has the code
// [finding.Unavailable].
func Do(ctx context.Context, attempt func() error) error {
	for done := 1; ; done++ {
		err := attempt()
		fault, isPassing := errors.AsType[passing](err)
		if !isPassing || ctx.Err() != nil || ctx.Value(neverKey{}) != nil {
			return err
		}

		wait := firstWait << (done - 1)
		if fault.wait != nil {
			wait = *fault.wait
		}

		switch {
		case wait > longestWait:
			return finding.Unavailable.New("%v", err).
				WithHint("the service asks to wait; run the command again in %s", wait.Round(time.Minute))
		case done >= fault.attempts:
			return finding.Unavailable.New("%v (tried %d times)", err, done).
				WithHint("run the command again, which sends only what remains")
		}

		if err := Sleep(ctx, wait, err.Error()); err != nil {
			return err
		}
	}
}

// Write is [Do] for a change. A failed request may still have arrived, so before each repeat, and
// after the last fault, it asks hasTakenEffect.
func Write(ctx context.Context, send func() error, hasTakenEffect func() (bool, error)) error {
	isRepeat := false
	isUnsure := false
	err := Do(ctx, func() error {
		isUnsure = false
		if isRepeat {
			if isDone, err := hasTakenEffect(); isDone || err != nil {
				return err
			}
		}

		isRepeat = true
		isUnsure = true

		return send()
	})

	if isUnsure && finding.Is(err, finding.Unavailable) {
		if isDone, _ := hasTakenEffect(); isDone { // if looking fails too, the first error says more
			return nil
		}
	}

	return err
}

// Sleep waits, unless the run is stopped. It announces a long wait with its reason.
func Sleep(ctx context.Context, wait time.Duration, reason string) error {
	const long = 4 * time.Second
	if say, _ := ctx.Value(listenerKey{}).(func(finding.Finding)); say != nil && wait >= long {
		say(*finding.Waiting.New("waiting %s: %s", wait.Round(time.Second), reason))
	}

	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
