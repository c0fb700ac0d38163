package forge

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// askToMerge opens a pull request to example/hello, from the branch main of a project.
func askToMerge(t *testing.T, server *forgetest.Server, project string) (string, error) {
	t.Helper()
	j := jobtest.New(t, server.URL, "github")
	upstream, err := Open(j, j.Project, "", ForPulls)
	fixture.Must(t, err)

	return upstream.OpenPull(t.Context(), Pull{From: j.Project.Beside(server.URL + "/" + project), Branch: "main", Base: "main"})
}

func TestAPullRequestFromAForkOfTheSameOwner(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/fork")

	address, err := askToMerge(t, server, "example/fork")
	if err != nil || address != server.URL+"/example/hello/pull/1" {
		t.Errorf("got %q, %v", address, err)
	}
}

func TestOnlyTheHostsAnswerOpensAPullRequest(t *testing.T) {
	for answer, want := range map[string]string{
		"<html>Please log in</html>": "POST ",
		"{}":                         "has no pull request from main",
	} {
		server := jobtest.Server(t)
		server.On("POST", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, answer) })
		_, err := askToMerge(t, server, "someone/fork")
		fixture.MustFail(t, err, want)
	}
}
