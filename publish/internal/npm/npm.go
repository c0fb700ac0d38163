// Package npm publishes packages to npm's registry or to another: the platforms' packages, and when those
// can be installed, their launcher. It also publishes an xPack.
//
// Start at [Registry.Send]. client.go runs npm, and packages.go reads the tarballs.
package npm

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// Registry is a [job.Destination].
type Registry struct {
	job.Job
	client   client
	packages []*tarball
	// isRegistrySettled is set once the client has an address that it may use.
	isRegistrySettled bool

	mu      sync.Mutex
	missing []*tarball
}

// New returns the destination of files that are packages. It reads them, and finds the token.
func New(j job.Job, section destination.NPM) (*Registry, error) {
	packages, unread := tarballs(j.Files)
	found, noToken := j.UsableToken(token.Read(section.TokenEnv, "NPM_TOKEN"))
	if err := errors.Join(unread, noToken, job.NeedProgram("npm")); err != nil {
		return nil, err
	}

	c := client{dir: j.Folder, token: found, registry: cmp.Or(string(section.Registry), packages[0].PublishConfig.Registry)}
	if scope, _, isScoped := strings.Cut(packages[0].Name, "/"); isScoped {
		c.scope = scope
	}

	return &Registry{Job: j, client: c, packages: packages}, nil
}

// NewXPack is [New] for the files of one package, which it packs first.
func NewXPack(j job.Job, section destination.NPM) (*Registry, error) {
	packed := job.File{Name: manifestName, Path: filepath.Join(j.Scratch, "xpack.tgz"), Role: record.Last}
	if err := pack(packed.Path, j.Files); err != nil {
		return nil, err
	}

	j.Files = []job.File{packed}

	return New(j, section)
}

// Read implements [job.Reader].
func (r *Registry) Read(ctx context.Context) error {
	if err := r.settleRegistry(ctx); err != nil {
		return err
	}

	for _, t := range r.packages {
		r.log(t, job.Planned)
	}
	if err := r.settleToken(); err != nil {
		return err
	}

	return job.Each(ctx, r.packages, func(t *tarball) error {
		isThere, err := r.isThere(ctx, t)
		if isThere {
			r.log(t, job.Present)

			return nil
		}

		r.mu.Lock()
		defer r.mu.Unlock()
		r.missing = append(r.missing, t)

		return err
	})
}

// settleToken keeps the token from a registry that it would reach in the clear. Even a look carries it.
func (r *Registry) settleToken() (err error) {
	if r.client.token.Secret != "" {
		r.client.token, err = r.UsableToken(r.client.token, token.CheckTransport(r.client.registry))
	}

	return err
}

// Check implements [job.Destination].
func (r *Registry) Check(ctx context.Context) error {
	if !r.isRegistrySettled {
		return nil
	}

	return r.client.checkLogin(ctx)
}

func (r *Registry) settleRegistry(ctx context.Context) (err error) {
	if r.client.registry == "" {
		if r.client.registry, err = r.client.findRegistry(ctx); err != nil {
			return err
		}
	}

	r.client.registry = strings.TrimRight(r.client.registry, "/") + "/"
	err = new(destination.Remote).UnmarshalText([]byte(r.client.registry))
	r.isRegistrySettled = err == nil

	return err
}

func (r *Registry) log(t *tarball, action job.Action) {
	r.Log.Step(t.String(), action, r.client.registry+t.Name)
}

// isThere reports whether the package can be installed. Its version with other content is an error.
func (r *Registry) isThere(ctx context.Context, t *tarball) (bool, error) {
	var published manifest
	isFound, err := r.client.view(ctx, &published, t.String())
	if isFound && err == nil && !t.isSameAs(published) {
		err = job.Conflict(t.String(), r.client.registry)
	}

	return isFound && err == nil, err
}

// Send implements [job.Destination].
func (r *Registry) Send(ctx context.Context) error {
	var platforms, launchers []*tarball
	for _, t := range r.missing {
		if t.isLauncher {
			launchers = append(launchers, t)
		} else {
			platforms = append(platforms, t)
		}
	}

	publish := func(t *tarball) error { return r.publish(ctx, t) }
	await := func(t *tarball) error { return r.await(ctx, t) }
	if err := job.EachUntilError(ctx, platforms, publish); err != nil {
		return err
	}
	if err := job.EachUntilError(ctx, platforms, await); err != nil {
		return err
	}

	return job.EachUntilError(ctx, launchers, publish)
}

func (r *Registry) publish(ctx context.Context, t *tarball) error {
	tag, err := r.tagFor(ctx, t)
	if err != nil {
		return err
	}

	send := func() error {
		_, err := r.client.run(ctx, "publish", t.path, "--access=public", "--tag="+tag, "--dry-run=false")

		return err
	}
	err = retry.Write(ctx, send, func() (bool, error) { return r.isThere(ctx, t) })

	// An earlier upload is there, and the registry still hides it.
	if isDuplicate(err) {
		err = r.await(ctx, t)
	}
	if err == nil {
		r.log(t, job.Sent)
	}

	return err
}

// backportTag is for a version that is older than the one with its usual tag. npm wants some tag.
const backportTag = "backport"

// tagFor returns "latest", or "next" for a pre-release, unless that would move the tag back.
func (r *Registry) tagFor(ctx context.Context, t *tarball) (string, error) {
	tag := "latest"
	if r.IsPrerelease {
		tag = "next"
	}

	tagged := map[string]string{}
	if _, err := r.client.view(ctx, &tagged, t.Name, "dist-tags"); err != nil {
		return "", err
	}

	// A registry makes a package's first version its latest, even a pre-release.
	holder := tagged[tag]
	isStandIn := !r.IsPrerelease && versions.IsPrerelease(holder)
	if r.IsPrerelease && len(tagged) == 0 && t.isLauncher {
		r.Log.Report(
			finding.LatestMoves.New("this is the first version of %s, so the registry also makes it the latest", t.Name),
		)
	}
	if holder == "" || isStandIn || versions.Compare(holder, t.Version) <= 0 {
		return tag, nil
	}

	r.Log.Report(finding.OlderRelease.New("the tag %s stays at %s, and this release gets the tag %s", tag, holder, backportTag))

	return backportTag, nil
}

// await waits until a package can be installed. npm's registry hides a new one while it scans it.
func (r *Registry) await(ctx context.Context, t *tarball) error {
	const longest, longestPause = 20 * time.Minute, time.Minute

	deadline := time.Now().Add(longest)
	for pause := time.Second; time.Now().Before(deadline); pause = min(2*pause, longestPause) {
		if isThere, err := r.isThere(ctx, t); isThere || err != nil {
			return err
		}
		if err := retry.Sleep(ctx, pause, "the registry does not show "+t.String()+" yet"); err != nil {
			return err
		}
	}

	return finding.Unavailable.New("the registry has taken %s, but does not show it after %s", t, longest).
		WithHint("run relgen publish again later, which sends only what remains")
}
