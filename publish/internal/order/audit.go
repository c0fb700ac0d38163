package order

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// Audit reads all destinations side by side. Meanwhile it follows the links in their files, as a user would.
// isTrusted says which addresses it may ask, since the links come from a record that a server has sent.
func (o *Order) Audit(ctx context.Context, isTrusted func(address string) bool) {
	o.each(func(t *Target) {
		if t.Destination == nil {
			return
		}

		var dead []link
		var unread, unfollowed error
		var running sync.WaitGroup
		running.Go(func() { unread = t.Destination.Read(ctx) })
		running.Go(func() { dead, unfollowed = o.deadLinks(ctx, t, isTrusted) })
		running.Wait()

		t.hasSoundPlan = unread == nil
		t.Err = errors.Join(unread, unfollowed)
		t.dead = dead
	})

	for _, t := range o.Targets {
		t.Err = errors.Join(t.Err, t.logDeadLinks(ctx))
	}
}

// deadLinks returns those in a target's files that do not serve what the record states.
func (o *Order) deadLinks(ctx context.Context, t *Target, isTrusted func(string) bool) (dead []link, err error) {
	var all []link
	for _, f := range t.Files {
		for _, stated := range f.Links {
			isListed := slices.ContainsFunc(all, func(l link) bool { return l.URL == stated.URL })
			if hasHash := stated.To.SHA256 != ""; hasHash && !isListed {
				all = append(all, o.findHosts(stated))
			}
		}
	}

	var mu sync.Mutex
	err = job.Each(ctx, all, func(l link) error {
		if !isTrusted(l.URL) {
			t.Log.Judge(l.item(), job.Unchecked, "leads to another server than the description names")

			return nil
		}

		// Nothing has just been uploaded, so there is no need to wait for it.
		l.hosts = nil
		err := o.followOnce(ctx, t, l)
		if !finding.Is(err, finding.DeadLink) {
			return err
		}

		mu.Lock()
		defer mu.Unlock()
		dead = append(dead, l)

		return nil
	})
	slices.SortFunc(dead, func(a, b link) int { return strings.Compare(a.URL, b.URL) })

	return dead, err
}

// item is what the log calls a link.
func (l link) item() string { return "the link to " + l.To.Name }

// logDeadLinks must follow the reads of all targets. A link to a private host cannot be followed without a token.
func (t *Target) logDeadLinks(ctx context.Context) error {
	for _, l := range t.dead {
		isPrivate, err := l.isPrivate(ctx)
		if err != nil {
			return err
		}

		address, _, _ := strings.Cut(l.URL, "?")
		t.Log.Step(l.item(), job.Skipped, address)
		if isPrivate {
			t.Log.Judge(l.item(), job.Unchecked, "needs a login")
		} else {
			t.Log.Judge(l.item(), job.Missing, "does not serve that file, at "+address)
		}
		if !isPrivate && l.owner == nil {
			t.Log.Advise(l.item(), "put the released file back on that server")
		}
	}

	return nil
}
