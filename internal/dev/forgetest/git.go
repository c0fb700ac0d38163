package forgetest

import (
	"fmt"
	"net/http"
	"path"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/testdata/fixture"
)

// AddGit gives a project a git repository, whose branch main has a README.
func (s *Server) AddGit(t testing.TB, project string) {
	t.Helper()
	fixture.Need(t, "git")

	s.Project(project)
	s.Git(t, project, `git init -q --bare -b main "$BARE"`)
	s.Commit(t, project, "README.md", "Hello")
}

// Git runs a script in an empty folder, with $BARE set to a project's git repository. It returns the output.
func (s *Server) Git(t testing.TB, project, script string) string {
	t.Helper()
	env := []string{"BARE=" + s.GitFolder(project), "GIT_CONFIG_GLOBAL=/dev/null"}
	for _, role := range []string{"AUTHOR", "COMMITTER"} {
		env = append(env, "GIT_"+role+"_NAME=Test", "GIT_"+role+"_EMAIL=test@example.org")
	}

	return string(fixture.Run(t, t.TempDir(), env, "sh", "-ec", script))
}

// Commit adds a file to a project's main branch, as someone else would.
func (s *Server) Commit(t testing.TB, project, file, content string) {
	t.Helper()
	const script = `git clone -q "$BARE" .; mkdir -p %s; echo %s >%s; git add .; git commit -qm other; git push -q origin HEAD`
	s.Git(t, project, fmt.Sprintf(script, path.Dir(file), text.Shell(content), file))
}

// DemandPulls gives a project a ruleset that keeps pushes off its main branch. As on GitHub, a dry run passes.
func (s *Server) DemandPulls(t testing.TB, project string) {
	t.Helper()
	const hook = `#!/bin/sh
[ "$1" = refs/heads/main ] || exit 0
echo "error: GH013: Repository rule violations found for $1."
echo "- Changes must be made through a pull request."
exit 1`
	s.Git(t, project, `cd "$BARE"; mkdir -p hooks; echo `+text.Shell(hook)+` >hooks/update; chmod +x hooks/update`)
}

func (s *Server) hasBranch(project, branch string) bool {
	return exists(filepath.Join(s.GitFolder(project), "refs/heads", branch))
}

// LoginPage is an interceptor that answers as a proxy does to someone who has not logged in.
func LoginPage(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
	fmt.Fprintln(w, `<html><title>Welcome</title><a href="/login">Log in</a> to go on.</html>`)
}
