package forge

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/testdata/fixture"
)

func open(t *testing.T, server *forgetest.Server, hostName string) Forge {
	t.Helper()
	j := jobtest.New(t, server.URL, hostName)
	f, err := Open(j, j.Project, "", ForReleases)
	fixture.Must(t, err)

	return f
}

func pageOf(f Forge, fileNames ...string) Page {
	wanted := Release{Release: host.Release{Name: "hello", Version: "1.2.3", Tag: "v1.2.3"}, FileNames: fileNames}

	return f.Page(wanted, &job.Log{})
}

// says is an interceptor with a fixed answer.
func says(status int, body string) forgetest.Interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func TestEachHostGetsItsTokenAsItWantsIt(t *testing.T) {
	for _, c := range []struct{ host, variable, want string }{
		{"github", "GH_TOKEN", "Authorization: Bearer secret"},
		{"gitea", "GITEA_TOKEN", "Authorization: token secret"},
		{"gitlab", "GITLAB_TOKEN", "PRIVATE-TOKEN: secret"},
		{"gitlab", "CI_JOB_TOKEN", "JOB-TOKEN: secret"},
	} {
		server := jobtest.Server(t)
		t.Setenv("GITHUB_TOKEN", "")
		t.Setenv("GITLAB_TOKEN", "")
		t.Setenv(c.variable, "secret")

		client := open(t, server, c.host).client
		if got := client.Header + ": " + client.Value; got != c.want {
			t.Errorf("%s: got %s", c.variable, got)
		}
	}
}

func TestAJobsTokenIsKnownInAnyVariable(t *testing.T) {
	server := jobtest.Server(t)
	for secret, ofJob := range map[string]string{forgetest.JobToken: forgetest.JobToken, "glcbt-64_other": ""} {
		t.Setenv("GITLAB_TOKEN", secret)
		t.Setenv("CI_JOB_TOKEN", ofJob)

		if client := open(t, server, "gitlab").client; client.Header != "JOB-TOKEN" || client.Token.User != "gitlab-ci-token" {
			t.Errorf("%s goes as %s, for %s", secret, client.Header, client.Token.User)
		}
	}
}

func TestOfSeveralDraftsTheOldestIsTaken(t *testing.T) {
	server := jobtest.Server(t)
	server.PageSize = 1
	server.Project("example/hello").Releases = []*forgetest.Release{
		{ID: 1, Tag: "v1.2.2", IsDraft: true},
		{ID: 2, Tag: "v1.2.3", IsDraft: true},
		{ID: 3, Tag: "v1.2.3", IsDraft: true},
	}

	page := pageOf(open(t, server, "github"))
	if view, err := page.Look(t.Context()); err != nil || view.State != Draft || view.ID != 2 {
		t.Errorf("got %+v, %v", view, err)
	}
}

func TestANameThatTheHostHasChangedIsAnError(t *testing.T) {
	page := pageOf(open(t, jobtest.Server(t), "github"))
	fixture.Must(t, page.Create(t.Context()))

	_, err := page.Upload(t.Context(), jobtest.File(t, "a~1.zip", "content"))
	fixture.MustFail(t, err, "has stored a~1.zip as a.1.zip")
}

func TestOnlyTheServersWordsMakeADuplicate(t *testing.T) {
	server := jobtest.Server(t)
	f := open(t, server, "github")
	f.Project = "example/already-exists"

	for words, isDuplicate := range map[string]bool{"already_exists": true, "the tag is not valid": false} {
		server.Intercept(says(http.StatusUnprocessableEntity, words))

		wasLookedFor := false
		_ = retry.Write(t.Context(), func() error { return pageOf(f).Create(t.Context()) }, func() (bool, error) {
			wasLookedFor = true

			return true, nil
		})
		if wasLookedFor != isDuplicate {
			t.Errorf("%q counts as a duplicate: %t", words, wasLookedFor)
		}
	}
}

func TestOnGitLabALinkMustLeadToTheReleasesPackage(t *testing.T) {
	server := jobtest.Server(t)
	link := forgetest.Link{Name: "a.zip", URL: server.URL + "/api/v4/projects/7/packages/generic/hello/1.2.3/a.zip"}
	foreign := forgetest.Link{Name: "b.zip", URL: "https://example.org/b.zip"}
	server.Project("example/hello").Releases = []*forgetest.Release{{Tag: "v1.2.3", Links: []forgetest.Link{link, foreign}}}
	f := open(t, server, "gitlab")

	for names, want := range map[string]State{"a.zip": Public, "a.zip c.zip": Unlisted} {
		if view, err := pageOf(f, strings.Fields(names)...).Look(t.Context()); err != nil || view.State != want {
			t.Errorf("with %s, got state %d: %v", names, view.State, err)
		}
	}

	_, err := pageOf(f, "b.zip").Look(t.Context())
	fixture.MustFail(t, err, "a link named b.zip is already at")
}

func TestGiteasListOfPullRequestsIsSearchedHere(t *testing.T) {
	server := jobtest.Server(t)
	t.Setenv("GITEA_TOKEN", forgetest.Token)
	server.Intercept(says(http.StatusOK, `[
		{"state": "open", "html_url": "other-branch", "head": {"ref": "other", "repo": {"full_name": "example/hello"}}},
		{"state": "open", "html_url": "other-fork", "head": {"ref": "own", "repo": {"full_name": "someone/hello"}}},
		{"state": "closed", "html_url": "closed", "head": {"label": "own", "repo": {"full_name": "example/hello"}}},
		{"state": "open", "html_url": "open", "head": {"ref": "own", "repo": {"full_name": "Example/Hello"}}}]`))
	f := open(t, server, "gitea")

	found, err := f.FindPull(t.Context(), Pull{From: f.Repository, Branch: "own"})
	if err != nil || found == nil || *found != (Opened{URL: "open", IsOpen: true}) {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestAPullRequestThatTheHostWouldRefuse(t *testing.T) {
	server := jobtest.Server(t)
	gitLab := open(t, server, "gitlab")

	fixture.Must(t, gitLab.CheckPull(Pull{From: gitLab.Repository}))
	fixture.MustFail(t, gitLab.CheckPull(Pull{From: gitLab.Beside(server.URL + "/someone/hello")}), "no merge request from a fork")
	fixture.MustFail(t, gitLab.CheckPull(Pull{From: host.Parse("https://example.org/a/b", "")}), "is not on the server of")
}
