package npm

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
)

// unchanged is the access of an upload that leaves the package as it is in the registry.
const unchanged destination.Visibility = ""

// settleAccess decides for each missing package who may install it.
func (r *Registry) settleAccess(ctx context.Context) (err error) {
	for _, t := range r.missing() {
		if t.access, err = r.accessFor(ctx, t); err != nil {
			return err
		}
	}

	return nil
}

// accessFor returns the access to upload with. npm applies that to the whole package, also to its older versions.
func (r *Registry) accessFor(ctx context.Context, t *tarball) (destination.Visibility, error) {
	stated := r.statedAccess(t)
	if r.client.scope == "" {
		return destination.Public, r.checkUnscoped(t, stated)
	}
	if stated != unchanged {
		return stated, nil
	}
	if t.planned.exists {
		return unchanged, nil
	}

	return r.accessOfOthers(ctx)
}

// statedAccess returns what the owner has asked for. As in npm, the package's word beats npm's setting.
func (r *Registry) statedAccess(t *tarball) destination.Visibility {
	written := cmp.Or(string(r.section.Visibility), t.publishConfig.Access, r.settings.access)
	if written == "" || written == string(destination.Public) {
		return destination.Visibility(written)
	}

	return destination.Restricted // npm also calls that "private"
}

// checkUnscoped refuses a wish for privacy that npm cannot grant. A package without a scope that is there already
// becomes no more public by a new version, so only the description's own key stops that.
func (r *Registry) checkUnscoped(t *tarball, stated destination.Visibility) error {
	isKeyed := r.section.Visibility == destination.Restricted
	if stated != destination.Restricted || (t.planned.exists && !isKeyed) {
		return nil
	}

	return finding.BadValue.New("%s is to be restricted, but npm restricts only packages with a scope", t.Name).
		WithHint(`give it a name such as @OWNER/%s, or set "access: public" under publish.%s`, t.Name, r.Log.Destination)
}

// accessOfOthers returns the access of a new package. That is public, unless another package of the release is
// hidden from those who do not log in: a private program stays private on a new platform.
func (r *Registry) accessOfOthers(ctx context.Context) (destination.Visibility, error) {
	if r.newAccess != unchanged {
		return r.newAccess, nil
	}

	stranger := r.client
	stranger.isAnonymous = true

	r.newAccess = destination.Public
	for _, other := range r.packages {
		if !other.planned.exists {
			continue
		}

		isShown, err := stranger.view(ctx, &listing{}, other.Name+"@"+latestTag)
		wantsLogin := slices.Contains([]string{"E401", "E403"}, codeOf(err))
		if err != nil && !wantsLogin {
			return unchanged, err
		}
		if !isShown {
			r.newAccess = destination.Restricted

			break
		}
	}

	return r.newAccess, nil
}
