package order

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// link is one that a target holds.
type link struct {
	job.Link
	// hosts are the targets that must be served before the link can work.
	hosts []*Target
	// owner is the host whose own address of the file this is, or nil. It compares the file with the record.
	owner *Target
}

func (l link) isHostedInRun() bool     { return len(l.hosts) > 0 }
func (l link) isHostedElsewhere() bool { return len(l.hosts) == 0 }

// linksOf lists the links that a target holds, each once. It leaves out those that the target hosts itself.
func (o *Order) linksOf(t *Target) (all []link) {
	isListed := map[string]bool{}
	for _, f := range t.Files {
		for _, stated := range f.Links {
			if l := o.findHosts(stated); !isListed[l.URL] && !slices.Contains(l.hosts, t) {
				isListed[l.URL] = true
				all = append(all, l)
			}
		}
	}

	return all
}

// findHosts prefers the target whose own address the link is. Any other address may be that of a mirror, which
// copies from whatever takes the file.
func (o *Order) findHosts(stated job.Link) link {
	var takers []*Target
	for _, t := range o.Targets {
		if !t.takes(stated.To.Set) {
			continue
		}

		if h, isHost := t.Destination.(job.Host); isHost && h.Address(*stated.To) == stated.URL {
			return link{Link: stated, hosts: []*Target{t}, owner: t}
		}
		takers = append(takers, t)
	}

	return link{Link: stated, hosts: takers}
}

// checkPrivacy warns of links to a host that users must log in to. If the target's clients cannot log in, it is
// held back. It must follow the plans of all targets.
func (t *Target) checkPrivacy(ctx context.Context) error {
	var public []link
	for _, l := range t.links {
		isPrivate, err := l.isPrivate(ctx)
		if err != nil {
			return err
		}
		if !isPrivate {
			public = append(public, l)
		}
	}
	if len(public) == len(t.links) {
		return nil
	}

	t.links = public // the others cannot be followed without a token

	const problem = "the release's files cannot be downloaded without a login"
	const remedy = "make the repository public, on a server that allows downloads without a login"
	if !t.NeedsPublicLinks {
		t.Log.Report(finding.PrivateLink.New(problem).WithHint("unless your users log in, %s", remedy))

		return nil
	}

	t.Log.SkipPlanned()
	t.Log.Report(finding.PrivateLink.New("it is held back, since %s, and its client has none", problem).
		WithHint("%s, and run relgen publish again", remedy))

	return nil
}

// isPrivate asks the link's owner, and each owner only once in a run. One that has failed holds the link back anyway.
func (l link) isPrivate(ctx context.Context) (bool, error) {
	if l.owner == nil || !l.owner.hasSoundPlan {
		return false, nil
	}

	privacy := &l.owner.privacy
	privacy.asking.Do(func() { privacy.isPrivate, privacy.err = l.owner.Destination.(job.Host).IsPrivate(ctx) })

	return privacy.isPrivate, privacy.err
}

// privacy is what a host has said of its downloads.
type privacy struct {
	asking    sync.Once
	isPrivate bool
	err       error
}

// checkLinks follows some of a target's links as a user would, without a token.
func (o *Order) checkLinks(ctx context.Context, t *Target, isDue func(link) bool) error {
	due := slices.DeleteFunc(slices.Clone(t.links), func(l link) bool { return !isDue(l) })

	return job.Each(ctx, due, func(l link) error { return o.followOnce(ctx, t, l) })
}

// followOnce fetches each address only once in a run.
func (o *Order) followOnce(ctx context.Context, t *Target, l link) error {
	anyone := web.Client{Meter: t.Meter}
	result, _ := o.followed.LoadOrStore(l.URL, sync.OnceValue(func() error { return follow(ctx, anyone, l) }))

	return result.(func() error)()
}

// follow returns an error unless a link serves its file. A file that this run has just uploaded gets a few
// seconds to appear.
func follow(ctx context.Context, anyone web.Client, l link) error {
	const firstPause, lastPause = 500 * time.Millisecond, 2 * time.Second

	isServed, err := fetch(ctx, anyone, l)
	for pause := firstPause; pause <= lastPause && l.isHostedInRun() && web.Status(err) == http.StatusNotFound; pause *= 2 {
		if err := retry.Sleep(ctx, pause, ""); err != nil {
			return err
		}
		isServed, err = fetch(ctx, anyone, l)
	}

	if web.Status(err) != 0 && finding.Is(err, finding.Refused) {
		return finding.DeadLink.New("it links to a file that users cannot download: %v", errors.Unwrap(err)).
			WithHint("publish the release's assets first, and check download_url")
	}
	if err == nil && !isServed {
		address, _, _ := strings.Cut(l.URL, "?")

		return finding.DeadLink.New("%s serves other content than the record states for %s", address, l.To.Name).
			WithHint("check whether a proxy or a login page answers in its place; if not, " +
				"upload the files that relgen emit has read, or run it on those that were uploaded")
	}

	return err
}

// fetch downloads a file and compares its hash. Of one that its host has compared, the size and the start are enough.
func fetch(ctx context.Context, anyone web.Client, l link) (isServed bool, err error) {
	const enough = 512

	request := web.Request{URL: l.URL, Size: l.To.Size}
	if l.owner == nil {
		sum, err := anyone.Hash(ctx, request)

		return sum == l.To.SHA256, err
	}

	start, _ := disk.ReadStart(l.To.Path, enough) // for a file that is not on disk, the size must do

	return anyone.Serves(ctx, request, start, l.To.SHA256)
}
