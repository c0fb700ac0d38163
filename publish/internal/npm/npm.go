// Package npm publishes packages to npm's registry or to another: the platforms' packages, and when those
// can be installed, their launcher. It also publishes an xPack.
//
// Start at [Registry.Read] and [Registry.Send]. client.go runs npm, and packages.go reads the tarballs. audit.go and
// withdraw.go are for a release that is out.
package npm

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/token"
)

// Registry is a [job.Destination].
type Registry struct {
	job.Job
	section  destination.NPM
	client   client
	settings settings
	packages []*tarball
	spell    func(version string) string

	// isRegistrySettled is set once the client has an address that it may use.
	isRegistrySettled bool
	// hasAnswered is set once the registry has said what it holds of each package.
	hasAnswered bool
	// newAccess is that of packages which the registry does not have yet, once it is known.
	newAccess destination.Visibility
}

// New returns the destination of files that are packages. It copies and reads them, and finds the token.
func New(j job.Job, section destination.NPM) (*Registry, error) {
	return open(j, section, versions.NPM)
}

// open takes spell, which returns the packages' version for that of a release.
func open(j job.Job, section destination.NPM, spell func(string) string) (*Registry, error) {
	packages, unread := statedPackages(j.Files, spell(j.Version)), error(nil)
	if j.Task == job.Publishing {
		packages, unread = tarballs(j.Files, j.Scratch)
	}

	found, noToken := j.UsableToken(token.Read(section.TokenEnv, "NPM_TOKEN"))
	if err := errors.Join(unread, noToken, job.NeedProgram("npm")); err != nil {
		return nil, err
	}

	c := client{
		execute:      runInstalled,
		dir:          j.Folder,
		token:        found,
		registry:     cmp.Or(string(section.Registry), packages[0].publishConfig.Registry),
		lendTerminal: j.LendTerminal,
	}
	if scope, _, isScoped := strings.Cut(packages[0].Name, "/"); isScoped {
		c.scope = scope
	}

	return &Registry{Job: j, section: section, client: c, packages: packages, spell: spell}, nil
}

// NewXPack is [New] for the files of one package, which it packs first. spell returns the xPack's version for that
// of a release.
func NewXPack(j job.Job, section destination.NPM, spell func(string) string) (*Registry, error) {
	if j.Task != job.Publishing {
		manifest := j.Files[0]
		manifest.Role = record.Last
		j.Files = []job.File{manifest}

		return open(j, section, spell)
	}

	packed, err := pack(filepath.Join(j.Scratch, "xpack.tgz"), j.Files)
	if err != nil {
		return nil, err
	}

	packed.Name = manifestName
	packed.Role = record.Last
	j.Files = []job.File{packed}

	return open(j, section, spell)
}

// Read implements [job.Reader].
func (r *Registry) Read(ctx context.Context) error {
	err := r.lookAtAll(ctx)
	if r.Task == job.Auditing && err == nil {
		return r.audit(ctx)
	}

	for _, t := range r.packages {
		if t.planned.hasRelease {
			r.log(t, job.Present)
		}
		if r.isTagBehind(t, t.planned) {
			r.logTag(t, job.Planned)
		}
		if r.hasAnswered {
			r.noteTags(t, t.planned)
		}
	}

	return err
}

// lookAtAll reads each package. Where no record lists them, the launcher names the others.
func (r *Registry) lookAtAll(ctx context.Context) error {
	if err := r.settleRegistry(ctx); err != nil {
		return err
	}

	for _, t := range r.packages {
		r.log(t, job.Planned)
	}
	if err := r.settleToken(); err != nil {
		return err
	}

	lookAt := func(t *tarball) (err error) {
		t.planned, err = r.look(ctx, t)

		return err
	}

	err := job.Each(ctx, r.packages, lookAt)
	if r.Files[0].IsStandIn() && err == nil {
		platforms := r.packages[0].platformPackages()
		r.packages = append(r.packages, platforms...)
		err = job.Each(ctx, platforms, lookAt)
	}
	r.hasAnswered = job.HasAnswered(err)

	return err
}

// settleRegistry reads npm's settings, which name the registry if nothing else does.
func (r *Registry) settleRegistry(ctx context.Context) (err error) {
	// npm gets no token before the address is known to be safe for one.
	local := r.client
	local.registry = ""
	if r.settings, err = local.readSettings(ctx); err != nil {
		return err
	}
	r.client.dir = local.dir
	r.client.ignoresEngines = local.ignoresEngines

	address := cmp.Or(r.client.registry, r.settings.registry)
	if address == "" {
		return finding.MissingKey.New("npm knows no registry").WithHint(`set "registry" in this destination's section`)
	}

	r.client.registry = strings.TrimRight(address, "/") + "/"
	err = new(destination.Remote).UnmarshalText([]byte(r.client.registry))
	r.isRegistrySettled = err == nil

	return err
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

	badLogin := r.checkLogin(ctx)
	if !r.hasAnswered {
		return badLogin
	}

	return errors.Join(badLogin, r.settleAccess(ctx), r.checkRepository())
}

// missing lists the packages whose version the plan has not found in the registry.
func (r *Registry) missing() (found []*tarball) {
	for _, t := range r.packages {
		if !t.planned.hasRelease {
			found = append(found, t)
		}
	}

	return found
}

func (r *Registry) log(t *tarball, action job.Action) {
	r.Log.Step(t.String(), action, r.client.registry+t.Name)
}
