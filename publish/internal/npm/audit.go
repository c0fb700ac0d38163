package npm

import (
	"context"
	"fmt"
	"net/http"
	"path/filepath"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// audit gives each package and its tag latest a state.
func (r *Registry) audit(ctx context.Context) error {
	for _, t := range r.packages {
		r.log(t, job.Planned)
		if !t.planned.hasRelease {
			r.auditAbsence(t)
		}
		if t.planned.hasRelease || (t.isLauncher && t.planned.exists) {
			r.auditTag(t)
		}
	}

	return job.Each(ctx, r.packages, func(t *tarball) error {
		if !t.planned.hasRelease {
			return nil
		}

		state, why, err := r.auditContent(ctx, t)
		if err == nil {
			r.Log.Judge(t.String(), state, why)
		}

		return err
	})
}

func (r *Registry) auditAbsence(t *tarball) {
	mayBeHidden := !t.planned.exists && r.section.Visibility == destination.Restricted && r.client.token.Secret == ""
	switch {
	case mayBeHidden:
		r.Log.Judge(t.String(), job.Unchecked, "cannot be read without a token")
	case t.stated.IsStandIn() && t.isLauncher && !r.IsExpectedEverywhere():
		r.Log.Judge(t.String(), job.Inapplicable, "")
	default:
		r.Log.Judge(t.String(), job.Missing, "")
	}
}

func (r *Registry) auditTag(t *tarball) {
	item := t.Name + "@" + latestTag
	r.Log.Step(item, job.Skipped, r.client.registry+t.Name)

	// A tag cannot name a version that the package lacks, and that absence is the fault.
	holder := r.releaseOf(t.planned.tags[latestTag])
	if t.planned.hasRelease || r.Standing.IsWithdrawn(holder) {
		r.AuditPointer(item, holder, r.hasIn(t.planned))
	}
}

// auditContent downloads a package, since a registry states other kinds of hash than the record.
func (r *Registry) auditContent(ctx context.Context, t *tarball) (state job.State, why string, err error) {
	if r.Standing.IsWithdrawn(r.Version) && t.planned.deprecation == "" {
		r.AdviseWithdrawing(t.String(), r.Version)

		return job.Stale, "is not deprecated, although it is withdrawn", nil
	}
	if r.Version == r.Standing.Newest() && t.planned.deprecation != "" {
		const wayOut = `withdraw the release, or run: npm deprecate %s "" --registry=%s`
		r.Log.Advise(t.String(), fmt.Sprintf(wayOut, t, r.client.registry))

		return job.Stale, "is deprecated, although it is the newest release", nil
	}
	if t.stated.IsStandIn() {
		return job.OK, "", nil
	}
	if !web.IsSameServer(t.planned.address, r.client.registry) {
		return job.Unchecked, "is not on the registry's own server", nil
	}

	sum, err := r.download(ctx, t)
	isHidden := web.Status(err) == http.StatusUnauthorized || web.Status(err) == http.StatusForbidden
	switch {
	case isHidden && r.client.token.Secret == "":
		return job.Unchecked, "cannot be downloaded without a token", nil
	case web.Status(err) == http.StatusNotFound:
		return job.Missing, "is listed, but cannot be downloaded", nil
	case sum != t.stated.SHA256:
		return job.Changed, "", err
	}

	return job.OK, "", err
}

// download returns the hash of what the record lists. For an xPack that is the manifest inside.
func (r *Registry) download(ctx context.Context, t *tarball) (string, error) {
	// largestXPack is ample for a manifest and its signatures.
	const largestXPack = 32 << 20

	client := web.Client{Meter: r.Meter}
	if secret := r.client.token.Secret; secret != "" {
		client.Token = r.client.token
		client.Header = "Authorization"
		client.Value = "Bearer " + secret
		client.Servers = []string{r.client.registry}
	}

	if t.stated.Name != manifestName {
		return client.Hash(ctx, web.Request{URL: t.planned.address, Size: t.stated.Size})
	}

	path := filepath.Join(r.Scratch, "published.tgz")
	if err := client.Save(ctx, web.Request{URL: t.planned.address, Size: largestXPack}, path); err != nil {
		return "", err
	}

	return job.Sum(disk.PackageMember(path, func(member string) bool { return member == "package/"+manifestName })), nil
}
