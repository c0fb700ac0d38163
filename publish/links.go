package publish

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// link is an address in a manifest, from which users will download a file of the release.
type link struct {
	address string
	file    job.File
}

// linksOf lists the links in a destination's manifests.
func (p *publication) linksOf(t *target) (all []link) {
	if t.name() == "release" {
		return nil
	}

	for _, f := range t.Files {
		for _, l := range f.Links {
			all = append(all, link{address: l.URL, file: *l.To})
		}
	}

	return all
}

// checkLinks follows a destination's links as a user would, without a token. Each address is fetched once
// in a run.
func (p *publication) checkLinks(ctx context.Context, t *target) error {
	return job.Each(ctx, t.links, func(l link) error {
		check, _ := p.linkChecks.LoadOrStore(l.address, sync.OnceValue(func() error { return p.follow(ctx, l) }))
		err := check.(func() error)()
		if !finding.Is(err, finding.Refused) {
			return err
		}

		if p.hasCompared(l) {
			t.Log.Report(finding.PrivateLink.New("the release's files cannot be downloaded without a login").
				WithHint("make the repository public, unless your users log in"))

			return nil
		}

		return finding.DeadLink.New("it links to a file that users cannot download: %v", errors.Unwrap(err)).
			WithHint("publish the release's assets first, and check download_url")
	})
}

// hasCompared reports whether a link leads to an asset that this run has compared with the record.
func (p *publication) hasCompared(l link) bool {
	folder := p.project.repository.Downloads(host.Release{Name: p.release.Name, Version: p.release.Version, Tag: p.release.Tag})

	return p.page() != nil && l.address == folder+"/"+host.EscapePath(l.file.Name)
}

// follow downloads a file and compares its hash. Of one that was compared already, the answer's start is enough.
func (p *publication) follow(ctx context.Context, l link) error {
	anyone := web.Client{Meter: p.meter}
	if p.hasCompared(l) {
		return anyone.Get(ctx, web.Request{URL: l.address, IsDownload: true})
	}

	sum, err := anyone.Hash(ctx, web.Request{URL: l.address})
	if err == nil && sum != l.file.SHA256 {
		address, _, _ := strings.Cut(l.address, "?")

		return finding.DeadLink.New("%s serves other content than the record states for %s", address, l.file.Name).
			WithHint("upload the files that relgen emit has read, or run it on those that were uploaded")
	}

	return err
}
