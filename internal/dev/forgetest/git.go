package forgetest

import (
	"fmt"
	"path"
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
