package order

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// link is one that a target holds.
type link struct {
	job.Link
	// hosts are the targets that must be served before the link can work.
	hosts []*Target
	// isDirect is set if it is a host's own address of the file. That host compares the file with the record.
	isDirect bool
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
			return link{Link: stated, hosts: []*Target{t}, isDirect: true}
		}
		takers = append(takers, t)
	}

	return link{Link: stated, hosts: takers}
}

// checkLinks follows some of a target's links as a user would, without a token.
func (o *Order) checkLinks(ctx context.Context, t *Target, isDue func(link) bool) error {
	due := slices.DeleteFunc(slices.Clone(t.links), func(l link) bool { return !isDue(l) })

	return job.Each(ctx, due, func(l link) error {
		err := o.followOnce(ctx, web.Client{Meter: t.Meter}, l)
		if !finding.Is(err, finding.Refused) {
			return err
		}

		if l.isDirect {
			t.Log.Report(finding.PrivateLink.New("the release's files cannot be downloaded without a login").
				WithHint("make the repository public, unless your users log in"))

			return nil
		}

		return finding.DeadLink.New("it links to a file that users cannot download: %v", errors.Unwrap(err)).
			WithHint("publish the release's assets first, and check download_url")
	})
}

func (o *Order) followOnce(ctx context.Context, anyone web.Client, l link) error {
	result, _ := o.followed.LoadOrStore(l.URL, sync.OnceValue(func() error { return follow(ctx, anyone, l) }))

	return result.(func() error)()
}

// follow downloads a file and compares its hash. Of one that its host has compared, the answer's start is enough.
func follow(ctx context.Context, anyone web.Client, l link) error {
	if l.isDirect {
		return anyone.Get(ctx, web.Request{URL: l.URL, IsDownload: true})
	}

	sum, err := anyone.Hash(ctx, web.Request{URL: l.URL, Size: l.To.Size})
	if err == nil && sum != l.To.SHA256 {
		address, _, _ := strings.Cut(l.URL, "?")

		return finding.DeadLink.New("%s serves other content than the record states for %s", address, l.To.Name).
			WithHint("upload the files that relgen emit has read, or run it on those that were uploaded")
	}

	return err
}
