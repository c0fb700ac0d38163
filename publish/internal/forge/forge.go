// Package forge speaks to the services that hold repositories: GitHub, GitLab, and Gitea or Forgejo.
//
// Start at [Open]. [Page] is a release there, and pulls.go has pull requests. GitHub's and Gitea's APIs are
// near enough to share their code.
package forge

import (
	"cmp"
	"net/http"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
	"github.com/relgen/relgen/publish/internal/web"
)

// Forge is one repository on its host.
type Forge struct {
	host.Repository
	client web.Client
}

// Purpose is what a token is used for.
type Purpose int

// The purposes.
const (
	ForReleases Purpose = iota
	ForPulls
	ForPushes
)

var permissions = map[*host.Host]map[Purpose]string{
	host.GitHub: {
		ForReleases: `the permission "contents: write"`,
		ForPushes:   `the permission "contents: write"`,
		ForPulls:    `the permission "pull-requests: write", or as a classic token the scope public_repo`,
	},
	host.GitLab: {
		ForReleases: "the scope api and the role Developer, or to be a job's token",
		ForPushes:   "the scope write_repository, and a role that may push to the branch",
		ForPulls:    "the scope api and the role Developer",
	},
	host.Gitea: {
		ForReleases: "the scope write:repository, and a user with write access",
		ForPushes:   "the scope write:repository, and a user with write access",
		ForPulls:    "the scope write:repository",
	},
}

// Permission names what a token needs on a host, which may be nil.
func Permission(h *host.Host, purpose Purpose) string {
	return cmp.Or(permissions[h][purpose], "the permission to write")
}

// Open finds the token for a repository. It makes no request.
func Open(j job.Job, target host.Repository, stated destination.Variable, purpose Purpose) (Forge, error) {
	if target.Host == nil {
		const problem = "%s is not known as a repository on GitHub, GitLab or Gitea"

		return Forge{}, finding.MissingKey.New(problem, cmp.Or(target.URL(), "the project")).
			WithHint(`set "repository" in the description; for a server of your own, also "host"`)
	}

	found, err := j.UsableToken(token.ForRepository(target, j.Project, stated))
	if found.Secret == "" {
		return Forge{Repository: target, client: web.Client{Meter: j.Meter}}, err
	}

	client := web.Client{
		Token:      found,
		Header:     "Authorization",
		Value:      "Bearer " + found.Secret,
		Servers:    []string{target.API()},
		Permission: Permission(target.Host, purpose),
		Meter:      j.Meter,
	}

	switch {
	case target.Host == host.GitHub:
		client.Servers = append(client.Servers, strings.Replace(target.Server, "://", "://uploads.", 1))
	case target.Host == host.Gitea:
		client.Value = "token " + found.Secret
	case found.IsJobs():
		client.Header = "JOB-TOKEN"
		client.Value = found.Secret
	default:
		client.Header = "PRIVATE-TOKEN"
		client.Value = found.Secret
	}

	return Forge{Repository: target, client: client}, err
}

// wholePages asks each host for its longest pages.
const wholePages = "per_page=100&limit=50"

var duplicateWords = regexp.MustCompile(`already.exists|already been taken`)

// IsDuplicate reports whether a write was refused because the thing exists.
func IsDuplicate(err error) bool {
	status := web.Status(err)
	isRefused := status == http.StatusBadRequest || status == http.StatusUnprocessableEntity

	return status == http.StatusConflict || (isRefused && duplicateWords.MatchString(web.Words(err)))
}

// asDuplicate marks such a refusal as passing, so that the caller looks for the thing.
func asDuplicate(err error) error {
	if IsDuplicate(err) {
		return retry.Later(err)
	}

	return err
}

// IsRefusedKind reports whether a host has refused an upload for its ending, as a Gitea may be set up to do.
func IsRefusedKind(err error) bool {
	return web.Status(err) == http.StatusBadRequest && strings.Contains(web.Words(err), "forbidden file extension")
}

// IsStale reports whether a write has failed in a way that may only mean that the release has changed meanwhile.
func IsStale(err error) bool {
	status := web.Status(err)

	return IsDuplicate(err) || status == http.StatusNotFound || status == http.StatusUnprocessableEntity
}
