package project

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// personalToken is the secret that takes the place of [ownToken] where that cannot reach a destination.
const personalToken = "RELEASE_TOKEN"

// gitTarget is a destination that writes to a repository.
type gitTarget struct {
	name       string // its key under "publish"
	remote     string
	tokenEnv   destination.Variable
	opensPull  bool
	isPushedTo bool // by git, where the others go through the host's API
}

// addTokens gives the job that publishes the tokens, the permissions and the programs of each destination.
func (w *workflow) addTokens(sections workflowSections, own host.Repository) {
	s := sections.Publish
	w.Tokens = withVariable(w.Tokens, ownToken)

	for _, registry := range []*destination.NPM{s.NPM, s.XPM} {
		if registry != nil {
			w.addNPM(*registry)
		}
	}
	if s.PyPI != nil {
		w.addPyPI(*s.PyPI)
	}
	for _, variable := range s.Variables() {
		w.Tokens = withVariable(w.Tokens, variable)
	}

	for _, target := range gitTargets(sections) {
		w.addGitTarget(target, own)
	}

	if own.Server == "" {
		w.note(finding.NoRepository.New("the workflow cannot publish until the description names the repository").
			WithHint(`add "repository"`))
	}
}

func (w *workflow) permit(scope string) {
	if !slices.Contains(w.Permissions, scope) {
		w.Permissions = append(w.Permissions, scope)
	}
}

func (w *workflow) addNPM(section destination.NPM) {
	w.NeedsNode = true
	w.permit("id-token")
	w.Tokens = withVariable(w.Tokens, cmp.Or(string(section.TokenEnv), "NPM_TOKEN"))

	// Only GitHub's own registry takes that token.
	if section.TokenEnv == ownToken {
		w.permit("packages")
	}
}

func (w *workflow) addPyPI(section destination.PyPI) {
	w.permit("id-token")
	w.Tokens = withVariable(w.Tokens, cmp.Or(string(section.TokenEnv), "PYPI_TOKEN"))

	// An index other than PyPI may want a user's name.
	if section.URL != "" {
		w.Tokens = withVariable(w.Tokens, "PYPI_USER")
	}
}

// gitTargets lists the destinations that write to a repository, with the defaults that publish gives them.
func gitTargets(sections workflowSections) (all []gitTarget) {
	add := func(name string, section *destination.Git, defaultRemote string) {
		if section == nil {
			return
		}

		all = append(all, gitTarget{
			name:       name,
			remote:     cmp.Or(string(section.Repository), defaultRemote),
			tokenEnv:   section.TokenEnv,
			opensPull:  section.PullRequest,
			isPushedTo: true,
		})
	}

	s := sections.Publish
	tap, bucket := destination.DefaultRepositories(sections.Formats)
	add("homebrew", s.Homebrew, tap)
	add("scoop", s.Scoop, bucket)
	add("inqlude", s.Inqlude, "")

	if s.Winget != nil {
		upstream := s.Winget.Git
		upstream.PullRequest = true
		add("winget", &upstream, destination.WingetRepository)
	}
	if index := s.CargoPrebuilt; index != nil {
		all = append(all, gitTarget{name: "cargo-prebuilt", remote: string(index.Repository), tokenEnv: index.TokenEnv})
	}

	return all
}

// addGitTarget lets the job write to a repository, or notes what stands in the way.
func (w *workflow) addGitTarget(target gitTarget, own host.Repository) {
	if target.remote == "" {
		w.note(finding.NoRepository.New("the workflow cannot serve %s, which names no repository", target.name).
			WithHint(`set "repository" under publish.%s`, target.name))

		return
	}

	isOnWeb := strings.HasPrefix(target.remote, "https://") || strings.HasPrefix(target.remote, "http://")
	if target.isPushedTo && !isOnWeb {
		w.note(finding.NoCommand.New("the workflow has no way to push to %s", target.remote).
			WithHint(`give publish.%s an https:// address and "token_env", or add a step with an SSH key`, target.name))

		return
	}

	repository := own.Beside(host.WebAddress(target.remote))
	isOnOwnServer := strings.EqualFold(repository.Server, own.Server)
	isOwn := isOnOwnServer && strings.EqualFold(repository.Project, own.Project)
	hasItsOwnSecret := target.tokenEnv != "" && target.tokenEnv != ownToken

	if isOwn && target.opensPull {
		w.permit("pull-requests")
	}
	if hasItsOwnSecret {
		return
	}

	switch {
	case !isOnOwnServer:
		w.note(finding.NoCommand.New("the workflow has no token for %s, which is on another server", repository.URL()).
			WithHint(`set "token_env" under publish.%s, and pass that variable to the last step from a secret`, target.name))
	case !isOwn:
		w.usePersonalToken(target.name, repository)
	case target.opensPull:
		w.note(finding.NoCommand.New("the workflow opens a pull request for %s, which a repository must allow", target.name).
			WithHint(`in its settings for Actions, turn on "Allow GitHub Actions to create and approve pull requests"`))
	}
}

// usePersonalToken fills relgen's default variable from a secret that the user stores.
func (w *workflow) usePersonalToken(name string, repository host.Repository) {
	for i, token := range w.Tokens {
		if token.Variable == ownToken {
			w.Tokens[i].Secret = personalToken
		}
	}

	const problem = "a workflow's own token cannot write to %s, so this one takes the secret %s"
	const hint = `store a personal token for that repository and this one; or set "token_env" under publish.%s, ` +
		"and write the workflow anew"
	w.note(finding.NoCommand.New(problem, repository.URL(), personalToken).WithHint(hint, name))
}
