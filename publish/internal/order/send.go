package order

import (
	"context"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// outcome is how a target has ended, as those after it see it. Each holds back more than the one before it.
type outcome int

const (
	// served means that users can get its files.
	served outcome = iota
	// down means that a later run may succeed. It holds back only what links to the target.
	down
	// stopped means that it was refused, or awaits a person. It holds back all that comes after the target.
	stopped
)

// Send serves each target when its predecessors have ended, and otherwise side by side. It must follow a
// [Order.Plan] that has allowed it.
func (o *Order) Send(ctx context.Context) {
	o.each(func(t *Target) {
		defer close(t.done)

		t.outcome = t.awaitPredecessors()
		if t.outcome != served {
			return
		}

		if t.Err == nil && t.Log.HasWork() {
			t.Err = o.send(ctx, t)
		}
		t.outcome = t.ownOutcome()
	})
}

// awaitPredecessors returns served if the target may go on. Otherwise it takes over the outcome that holds it back.
func (t *Target) awaitPredecessors() outcome {
	worst := served
	for _, p := range t.after {
		<-p.done
		if p.outcome == stopped || p.hostsLinks {
			worst = max(worst, p.outcome)
		}
	}

	return worst
}

func (o *Order) send(ctx context.Context, t *Target) error {
	if err := o.checkLinks(ctx, t, link.isHostedInRun); err != nil {
		return err
	}

	return t.Destination.Send(ctx)
}

func (t *Target) ownOutcome() outcome {
	if isPermanent(t.Err) || t.Awaited() != nil {
		return stopped
	}
	if t.Err != nil {
		return down
	}

	return served
}

// Awaited returns a note on what a person must do before users get the target's files, or nil.
func (t *Target) Awaited() *finding.Finding {
	if gate, isGate := t.Destination.(job.Gate); isGate {
		return gate.Awaited()
	}

	return nil
}

// IsBehindGate reports whether the target comes after one that awaits a person.
func (t *Target) IsBehindGate() bool {
	return slices.ContainsFunc(t.earlier(), func(other *Target) bool { return other.Awaited() != nil })
}
