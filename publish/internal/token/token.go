// Package token finds the token of a destination, and keeps it out of messages.
//
// Start at [ForRepository] and [Read].
package token

import (
	"encoding/base64"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// Token is a secret from the environment. The zero value stands for none.
type Token struct {
	Variable string // where it came from
	User     string // that goes with it, where a login needs one
	Secret   string
}

// jobVariable holds the token that GitLab gives each job.
const jobVariable = "CI_JOB_TOKEN"

// IsJobs reports whether this is the token of a job on GitLab, in whichever variable it has come.
func (t Token) IsJobs() bool {
	isCopy := t.Secret != "" && t.Secret == strings.TrimSpace(os.Getenv(jobVariable))

	return isCopy || strings.HasPrefix(t.Secret, "glcbt-")
}

// String keeps the secret out of whatever prints a token.
func (t Token) String() string { return "the token in " + t.Variable }

// Basic returns the value of the header Authorization for a login with user and password.
func (t Token) Basic() string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(t.User+":"+t.Secret))
}

// Hide takes the token out of text that a server or a program has written.
func (t Token) Hide(text string) string {
	if t.Secret == "" {
		return text
	}

	for _, form := range []string{strings.TrimPrefix(t.Basic(), "Basic "), t.Secret, url.QueryEscape(t.Secret)} {
		text = strings.ReplaceAll(text, form, "[token]")
	}

	return text
}

// Read returns the token in the stated variable, which must be set. Without one it returns that of the
// first default that is set, or none.
func Read(stated destination.Variable, defaults ...string) (Token, error) {
	if stated != "" {
		defaults = []string{string(stated)}
	}

	for _, variable := range defaults {
		secret := strings.TrimSpace(os.Getenv(variable))
		if strings.ContainsFunc(secret, unicode.IsControl) {
			return Token{}, finding.NoToken.New("%s holds several lines, or a control character", variable).
				WithHint("set it to the token alone")
		}
		if secret != "" {
			return Token{Variable: variable, Secret: secret}, nil
		}
	}

	if stated != "" {
		return Token{}, finding.NoToken.New(`%s, which "token_env" names, is not set`, stated).
			WithHint("set it to the token")
	}

	return Token{}, nil
}

var hostVariables = map[*host.Host][]string{
	host.GitHub: {"GITHUB_TOKEN", "GH_TOKEN"},
	host.GitLab: {"GITLAB_TOKEN", jobVariable},
	host.Gitea:  {"GITEA_TOKEN"},
}

// ForRepository returns the token with which to write to a repository. A host's default token goes only
// to the server of the project's own repository.
func ForRepository(target, project host.Repository, stated destination.Variable) (Token, error) {
	if stated == "" && !strings.EqualFold(target.Server, project.Server) {
		return Token{}, finding.NoToken.New("%s is not on the project's own server, so it gets no default token", target.URL()).
			WithHint(`put a token for it in a variable, and name that as "token_env"`)
	}

	found, err := Read(stated, hostVariables[target.Host]...)
	switch {
	case err != nil:
		return Token{}, err
	case found.Secret == "":
		return Token{}, finding.NoToken.New("there is no token for %s", target.URL()).
			WithHint(`set %s, or name another variable as "token_env"`, strings.Join(hostVariables[target.Host], " or "))
	case stated == "" && found.isWorkflowsOwn() && !strings.EqualFold(target.Project, project.Project):
		return Token{}, finding.NoToken.New("a workflow's own token cannot write to %s", target.URL()).
			WithHint(`store a token with "contents: write" there as a secret, and name its variable as "token_env"`)
	}

	found.User = "x-access-token"
	if found.IsJobs() {
		found.User = "gitlab-ci-token"
	}

	return found, CheckTransport(target.Server)
}

// personalToken matches those of GitHub's tokens that belong to a user.
var personalToken = regexp.MustCompile(`^(gh[pou]_|github_pat_)`)

func (t Token) isWorkflowsOwn() bool {
	isOnActions := os.Getenv("GITHUB_ACTIONS") == "true" && slices.Contains(hostVariables[host.GitHub], t.Variable)

	return isOnActions && !personalToken.MatchString(t.Secret)
}

// CheckTransport refuses an address to which a token would travel in the clear.
func CheckTransport(address string) error {
	if strings.HasPrefix(address, "https://") || (strings.HasPrefix(address, "http://") && host.IsLoopback(address)) {
		return nil
	}

	return finding.BadValue.New("%s does not start with https://, so no token is sent there", address).
		WithHint("use HTTPS; plain HTTP is only for this machine")
}
