package gitrepo

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

const (
	ownBuild   = `version "1.2.3"`
	otherBuild = `version "1.2.3" # built again`
	laterBuild = `version "1.3.0"`

	ownBranch = "relgen-test-hello-1.2.3"
	pushing   = "POST .*receive-pack"
	opening   = "POST .*/pulls"
)

// run is one that publishes a formula to example/tap.
type run struct {
	job.Destination
	log *job.Log
}

func newRun(t *testing.T, server *forgetest.Server, formula string, asPull bool) run {
	t.Helper()
	file := jobtest.File(t, "Formula/hello.rb", formula)
	file.Role = record.Pointer
	j := jobtest.New(t, server.URL, "github", file)
	j.Version = Homebrew.versionOf(formula)

	d, err := New(j, Homebrew, destination.Git{Repository: destination.Remote(server.URL + "/example/tap"), PullRequest: asPull}, "")
	fixture.Must(t, err)

	return run{Destination: d, log: j.Log}
}

// read is all of the plan that a Send needs.
func (r run) read(t *testing.T) run {
	t.Helper()
	fixture.Must(t, r.Read(t.Context()))

	return r
}

// sendAround sends the first run. Before its request that matches a pattern is served, the second goes through.
func sendAround(t *testing.T, server *forgetest.Server, pattern string, first, second run) error {
	t.Helper()

	var hasRun atomic.Bool
	server.On(pattern, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if !hasRun.Swap(true) {
			if err := cmp.Or(second.Read(t.Context()), second.Send(t.Context())); err != nil {
				t.Errorf("the second run: %v", err)
			}
		}
		next.ServeHTTP(w, r)
	})

	err := first.read(t).Send(t.Context())
	if !hasRun.Load() {
		t.Errorf("the run has made no request %s", pattern)
	}

	return err
}

func TestASecondRunAtEachWrite(t *testing.T) {
	jobtest.Server(t)

	// Most cases wait for a retry, so all run at once, however few the cores.
	var running sync.WaitGroup
	defer running.Wait()

	for _, c := range []struct {
		asPull     bool
		at, second string
		action     job.Action // of the first run, which stays planned after a conflict
		holds      string
	}{
		{false, pushing, ownBuild, job.Sent, ownBuild},
		{false, pushing, otherBuild, job.Planned, otherBuild},
		{false, pushing, laterBuild, job.Skipped, laterBuild},
		{true, pushing, ownBuild, job.Present, ownBuild},
		{true, pushing, otherBuild, job.Planned, otherBuild},
		{true, pushing, laterBuild, job.Sent, ownBuild},
		{true, opening, ownBuild, job.Sent, ownBuild},
		{true, opening, otherBuild, job.Planned, otherBuild},
		{true, opening, laterBuild, job.Sent, ownBuild},
	} {
		race := func(t *testing.T) {
			server := forgetest.New(t.TempDir())
			t.Cleanup(server.Close)
			server.AddGit(t, "example/tap")
			first := newRun(t, server, ownBuild, c.asPull)
			second := newRun(t, server, c.second, c.asPull)

			err := sendAround(t, server, c.at, first, second)
			if c.action == job.Planned {
				fixture.MustFail(t, err, "is already at")
			} else {
				fixture.Must(t, err)
			}
			jobtest.ExpectSteps(t, first.log, string(c.action)+" Formula/hello.rb")
			jobtest.ExpectSteps(t, second.log, "sent Formula/hello.rb")

			branch := "main"
			if c.asPull {
				branch = ownBranch
			}
			if got := formulaOn(t, server, branch); got != c.holds {
				t.Errorf("%s has %s", branch, got)
			}
		}
		running.Go(func() { t.Run(fmt.Sprint(c.asPull, " ", c.at, " ", c.second), race) })
	}
}

func TestNoPullRequestTakesATapBack(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	older := newRun(t, server, ownBuild, true).read(t)

	server.Commit(t, "example/tap", "Formula/hello.rb", laterBuild)
	fixture.Must(t, older.Send(t.Context()))
	jobtest.ExpectSteps(t, older.log, "skipped Formula/hello.rb")
	if branches := server.Git(t, "example/tap", `git -C "$BARE" branch`); strings.Contains(branches, ownBranch) {
		t.Errorf("the branches are %s", branches)
	}
}

func TestARequestThatIsOpenedJustBeforeAPushIsNoticed(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")

	// The other run has pushed its branch, and has only the request left to open.
	server.On(opening, forgetest.Answer(http.StatusForbidden))
	fixture.MustFail(t, newRun(t, server, otherBuild, true).read(t).Send(t.Context()), "403")

	err := sendAround(t, server, pushing, newRun(t, server, ownBuild, true), newRun(t, server, otherBuild, true))
	fixture.MustFail(t, err, "another run has opened")
}

func TestABranchIsFetchedOnlyIfItHasMoved(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")

	var looks atomic.Int32
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.URL.Query().Get("service") == "git-upload-pack" {
			looks.Add(1)
		}
		next.ServeHTTP(w, r)
	})

	j := jobtest.New(t, server.URL, "github")
	c, err := newClone(j, server.URL+"/example/tap", "")
	fixture.Must(t, err)
	_, err = c.create(t.Context())
	fixture.Must(t, err)

	expectLooks := func(want int32) {
		t.Helper()
		looks.Store(0)
		tip, err := c.tip(t.Context(), "main")
		fixture.Must(t, err)

		newest := strings.TrimSpace(server.Git(t, "example/tap", `git -C "$BARE" rev-parse main`))
		if tip != newest || looks.Load() != want {
			t.Errorf("got %s after %d looks, want %s after %d", tip, looks.Load(), newest, want)
		}
	}

	expectLooks(0)
	expectLooks(1)
	server.Commit(t, "example/tap", "other", "theirs")
	expectLooks(2)
	expectLooks(1)
}
