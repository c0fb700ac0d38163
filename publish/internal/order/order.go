// Package order serves the destinations of a run, each when those before it have been served. It knows none of
// them by name. Two rules say what comes first:
//
//   - What hosts a link comes before what holds it.
//   - What takes the assets comes before what does not. All else is made from the assets, so if they are
//     refused, the release may have to be built again.
//
// Start at [New], [Order.Plan] and [Order.Send]. links.go follows a link as a user would, and audit.go reads a
// release that is out.
package order

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// Target is a destination in one run.
type Target struct {
	job.Job
	Sets        []record.Set    // that it takes
	Destination job.Destination // nil if it could not be set up
	Err         error
	// NeedsPublicLinks is set where the clients that read the destination cannot log in for a download.
	NeedsPublicLinks bool

	links        []link // that it holds, but for those that it hosts itself
	dead         []link // that an audit has found
	after        []predecessor
	hasSoundPlan bool
	privacy      privacy
	outcome      outcome
	done         chan struct{} // closed once the outcome is known
}

// predecessor is a target that is served before another.
type predecessor struct {
	*Target
	hostsLinks bool // of the other; if not, it only takes the assets
}

// Name is that of the destination.
func (t *Target) Name() string { return t.Log.Destination }

// HasAnswered reports whether the destination has told an audit all that it asked.
func (t *Target) HasAnswered() bool { return t.hasSoundPlan }

func (t *Target) takes(set record.Set) bool { return slices.Contains(t.Sets, set) }

// Order is the targets of a run, each of which knows its predecessors.
type Order struct {
	Targets []*Target
	// followed holds a func() error for each address, so that it is fetched once in a run.
	followed sync.Map
}

// New works the order out. It makes no request.
func New(targets []*Target) *Order {
	o := &Order{Targets: targets}
	for _, t := range targets {
		t.done = make(chan struct{})
		t.links = o.linksOf(t)
		t.after = o.predecessorsOf(t)
	}

	return o
}

func (o *Order) predecessorsOf(t *Target) (all []predecessor) {
	for _, other := range o.Targets {
		hostsLinks := slices.ContainsFunc(t.links, func(l link) bool { return slices.Contains(l.hosts, other) })
		takesAssets := other.takes(record.Assets) && !t.takes(record.Assets)
		if hostsLinks || takesAssets {
			all = append(all, predecessor{Target: other, hostsLinks: hostsLinks})
		}
	}

	return all
}

// earlier lists the predecessors of a target, and theirs in turn.
func (t *Target) earlier() (all []*Target) {
	for pending := []*Target{t}; len(pending) > 0; pending = pending[1:] {
		for _, p := range pending[0].after {
			if !slices.Contains(all, p.Target) {
				all = append(all, p.Target)
				pending = append(pending, p.Target)
			}
		}
	}

	return all
}

// checkCircle returns an error if a target would wait for itself.
func (t *Target) checkCircle() error {
	if !slices.Contains(t.earlier(), t) {
		return nil
	}

	return finding.DeadLink.New("it links to a destination that links back, so neither can go first").
		WithHint("check download_url")
}

// Plan reads and checks all destinations side by side. It reports whether anything may be sent, which a service
// that is merely down does not forbid.
func (o *Order) Plan(ctx context.Context) bool {
	o.each(func(t *Target) {
		if t.Destination != nil {
			t.Err = o.plan(ctx, t)
		}
		t.hasSoundPlan = t.Err == nil
	})
	o.each(func(t *Target) {
		if t.hasSoundPlan && t.Log.HasWork() {
			t.Err = t.checkPrivacy(ctx)
		}
	})

	return !slices.ContainsFunc(o.Targets, func(t *Target) bool { return isPermanent(t.Err) })
}

func (o *Order) plan(ctx context.Context, t *Target) error {
	unread := t.Destination.Read(ctx)
	refused := t.Destination.Check(ctx)

	// What no destination of this run hosts is another tool's to upload, and must be there already.
	var deadLinks error
	if t.Log.HasWork() && !t.IsRehearsal {
		deadLinks = o.checkLinks(ctx, t, link.isHostedElsewhere)
	}

	return errors.Join(unread, refused, deadLinks, t.checkCircle())
}

// isPermanent reports whether an error is more than a service that is down.
func isPermanent(err error) bool {
	return slices.ContainsFunc(finding.Of(err), func(f finding.Finding) bool { return f.Code != finding.Unavailable.Name })
}

func (o *Order) each(do func(*Target)) {
	var running sync.WaitGroup
	for _, t := range o.Targets {
		running.Go(func() { do(t) })
	}
	running.Wait()
}

// Errors returns those of all targets, each with its destination's name.
func (o *Order) Errors() error {
	var errs []error
	for _, t := range o.Targets {
		for _, f := range finding.Of(t.Err) {
			errs = append(errs, f.From(t.Name()))
		}
	}

	return errors.Join(errs...)
}
