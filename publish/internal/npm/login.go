package npm

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
)

// The oldest versions of npm in which trusted publishing covers an upload, and the move of a tag.
const (
	oldestTrusted        = "11.5.1"
	oldestTrustedForTags = "11.21.0"
)

// login is what the registry makes of the token, or else of npm's own login.
type login int

const (
	// usable means that the registry has accepted it, or cannot be asked.
	usable login = iota
	absent
	invalid
)

// mayBeTrusted reports whether the CI job can prove who it is. npm then tries that before any token.
func mayBeTrusted() bool {
	return os.Getenv("ACTIONS_ID_TOKEN_REQUEST_URL") != "" || os.Getenv("NPM_ID_TOKEN") != ""
}

func (c *client) judgeLogin(ctx context.Context) login {
	_, err := c.run(ctx, "whoami")
	if codeOf(err) == "E401" && !c.mayForwardWhoami() {
		return invalid
	}
	if codeOf(err) != "ENEEDAUTH" {
		return usable
	}

	// Verdaccio takes a bad token for none.
	if c.token.Secret != "" {
		return invalid
	}

	return absent
}

// mayForwardWhoami reports whether the registry is GitLab's. That may pass the question on to npm's own registry,
// which does not know the token.
func (c *client) mayForwardWhoami() bool { return strings.Contains(c.registry, "/api/v4/") }

// checkLogin returns an error if npm cannot log in. With nothing to send, only a missing login is one.
func (r *Registry) checkLogin(ctx context.Context) error {
	hasToken := r.client.token.Secret != ""
	willWrite := r.hasAnswered && r.Log.HasWork()
	if !willWrite && (hasToken || mayBeTrusted()) {
		return nil
	}

	state := r.client.judgeLogin(ctx)
	if state == usable {
		return nil
	}
	if mayBeTrusted() {
		return r.checkTrust(ctx)
	}
	if state == absent {
		return finding.NoToken.New("there is no token for %s", r.client.registry).
			WithHint(`set NPM_TOKEN, or run "npm login"; for trusted publishing, give the job "id-token: write"`)
	}
	if willWrite {
		return r.client.invalidLogin()
	}

	return nil
}

func (c *client) invalidLogin() error {
	if c.token.Secret == "" {
		return finding.Refused.New("%s does not accept npm's login", c.registry).WithHint(`run "npm login" again`)
	}

	return finding.Refused.New("%s does not accept %s", c.registry, c.token).
		WithHint("it may have expired; replace it, or unset it and %s", waysToPublish)
}

// checkTrust returns what would keep trusted publishing from its end, where that is the only way to log in.
func (r *Registry) checkTrust(ctx context.Context) error {
	version, err := r.client.run(ctx, "--version")
	if err != nil {
		return err
	}
	version = strings.Trim(version, `"`)

	err = errors.Join(r.checkVersion(version), r.checkNewPackages(), r.checkTagsCanMove(version))
	if r.client.token.Secret == "" {
		return err
	}

	// The job's identity may be meant for another service, and the invalid token for this one.
	if err != nil || !r.isTrusted(ctx) {
		return errors.Join(r.client.invalidLogin(), err)
	}

	return nil
}

func (r *Registry) checkVersion(version string) error {
	if versions.CompareNumbers(version, oldestTrusted) >= 0 {
		return nil
	}

	return finding.NoTool.New("trusted publishing needs npm %s, and this is npm %s", oldestTrusted, version).
		WithHint(`install Node 24, or run "npm install --global npm@11"`)
}

func (r *Registry) checkNewPackages() error {
	var names []string
	for _, t := range r.packages {
		if !t.planned.exists {
			names = append(names, t.Name)
		}
	}
	if names == nil {
		return nil
	}

	return finding.NoToken.New("trusted publishing cannot create a package, and the registry does not show %s", finding.List(names)).
		WithHint(`make the first release on a terminal, with "npm login" and "relgen publish", and then add the ` +
			"trusted publisher to each package; if they are private, set NPM_TOKEN to a token that can read them")
}

func (r *Registry) checkTagsCanMove(version string) error {
	if versions.CompareNumbers(version, oldestTrustedForTags) >= 0 {
		return nil
	}

	var errs []error
	for _, t := range r.packages {
		if r.isTagBehind(t, t.planned) {
			reason := "trusted publishing cannot move a tag before npm " + oldestTrustedForTags
			errs = append(errs, r.tagStays(t, t.planned, t.listedVersion(), reason))
		}
	}

	return errors.Join(errs...)
}

// isTrusted reports whether the registry takes the job's identity for each missing package. npm tries that also in
// a dry run, and tells the outcome only in its log.
func (r *Registry) isTrusted(ctx context.Context) bool {
	err := job.Each(ctx, r.missing(), func(t *tarball) error {
		var log strings.Builder
		command := r.client.command("publish", t.path, "--dry-run", "--tag="+r.usualTag(), "--loglevel=verbose")
		command.Transcript = &log

		_, _ = r.client.execute(ctx, command) // only the log counts
		if !strings.Contains(log.String(), "Successfully retrieved and set token") {
			return errors.New("npm got no token")
		}

		return nil
	})

	return err == nil
}
