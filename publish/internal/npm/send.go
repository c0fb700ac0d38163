package npm

import (
	"context"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// Send implements [job.Destination].
func (r *Registry) Send(ctx context.Context) error {
	var platforms, launchers []*tarball
	for _, t := range r.packages {
		if t.isLauncher {
			launchers = append(launchers, t)
		} else {
			platforms = append(platforms, t)
		}
	}

	if err := r.sendAll(ctx, platforms); err != nil {
		return err
	}

	return r.sendAll(ctx, launchers)
}

// sendAll uploads packages, and then reads each back and settles its tag.
//
// They go one at a time, in the record's order. So of two runs with different builds, the one that loses the first
// package which differs stops there, and the other sends all the rest.
func (r *Registry) sendAll(ctx context.Context, packages []*tarball) error {
	for _, t := range packages {
		if t.planned.hasRelease {
			continue
		}
		if err := r.claim(ctx, t); err != nil {
			return err
		}
	}

	for _, t := range packages {
		if t.planned.hasRelease && !r.isTagBehind(t, t.planned) {
			continue
		}

		now, err := r.readBack(ctx, t)
		if err != nil {
			return err
		}
		if err := r.settleTag(ctx, t, now); err != nil {
			return err
		}
	}

	return nil
}

// claim uploads a package. If another upload came first, it waits to see that this has the same content.
func (r *Registry) claim(ctx context.Context, t *tarball) error {
	now, err := r.look(ctx, t)
	if err != nil || now.hasRelease {
		return err
	}

	t.isUploaded = true
	err = r.upload(ctx, t, now)
	if isDuplicate(err) {
		_, err = r.awaitScan(ctx, t)
	}

	return err
}

func (r *Registry) upload(ctx context.Context, t *tarball, now reading) error {
	send := func() error {
		args := []string{"publish", t.path, "--tag=" + r.tagFor(t, now)}

		// Someone may have created the package since the plan, and then it keeps their choice.
		hasAppeared := now.exists && !t.planned.exists && r.client.scope != "" && r.statedAccess(t) == unchanged
		if t.access != unchanged && !hasAppeared {
			args = append(args, "--access="+string(t.access))
		}

		return r.client.write(ctx, args...)
	}

	hasArrived := func() (_ bool, err error) {
		now, err = r.look(ctx, t)

		return now.hasRelease, err
	}

	return retry.Write(ctx, send, hasArrived)
}

// readBack waits until a package can be installed, and logs its step.
func (r *Registry) readBack(ctx context.Context, t *tarball) (reading, error) {
	const longestDelay = 5 * time.Second

	now, err := r.await(ctx, t, longestDelay)
	if err == nil && !now.hasRelease {
		now, err = r.awaitHidden(ctx, t, now)
	}
	if err != nil {
		return now, err
	}

	if t.isUploaded {
		r.log(t, job.Sent)
	} else {
		r.log(t, job.Present)
	}

	return now, nil
}

// scanningRegistry is known to hide each new version while it scans it for malware.
const scanningRegistry = "https://registry.npmjs.org/"

// awaitHidden tells a registry that hides an upload from a proxy that has swallowed it. npm takes any status 200
// for success, and shows nothing of the answer. But a registry that holds a version refuses it a second time.
func (r *Registry) awaitHidden(ctx context.Context, t *tarball, now reading) (reading, error) {
	if strings.EqualFold(r.client.registry, scanningRegistry) {
		return r.awaitScan(ctx, t)
	}

	err := r.upload(ctx, t, now)
	if isDuplicate(err) {
		return r.awaitScan(ctx, t)
	}
	if err != nil {
		return now, err
	}

	const longestDelay = 10 * time.Second
	now, err = r.await(ctx, t, longestDelay)
	if err != nil || now.hasRelease {
		return now, err
	}

	return now, finding.Refused.New("the upload of %s was accepted twice, but %s does not have it", t, r.client.registry).
		WithHint("a proxy may have answered in the registry's place, with a login page; check npm's proxy and registry")
}

// awaitScan waits for a package that the registry holds, but hides.
func (r *Registry) awaitScan(ctx context.Context, t *tarball) (reading, error) {
	const longestScan = 20 * time.Minute

	now, err := r.await(ctx, t, longestScan)
	if err != nil || now.hasRelease {
		return now, err
	}

	return now, finding.Unavailable.New("the registry has taken %s, but does not show it after %s", t, longestScan).
		WithHint("run relgen publish again later, which sends only what remains")
}

// await looks at a package until it has this release or the time is up, and returns the last reading.
func (r *Registry) await(ctx context.Context, t *tarball, longest time.Duration) (reading, error) {
	const longestPause = time.Minute

	deadline := time.Now().Add(longest)
	for pause := time.Second; ; pause = min(2*pause, longestPause) {
		now, err := r.look(ctx, t)
		remaining := time.Until(deadline)
		if now.hasRelease || err != nil || remaining <= 0 {
			return now, err
		}

		if err := retry.Sleep(ctx, min(pause, remaining), "the registry does not show "+t.String()+" yet"); err != nil {
			return now, err
		}
	}
}
