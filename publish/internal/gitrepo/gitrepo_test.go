package gitrepo

import (
	"net/http"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestWhatBecomesOfAFile(t *testing.T) {
	const own = `version "1.2.3"`
	const signature = "untrusted comment: made before"
	pointer := job.File{Name: "hello.rb", Role: record.Pointer}
	plain := job.File{Name: "hello.rb"}
	signs := job.File{Name: "hello.rb.minisig", Signed: &plain}
	holding := func(content string) held { return held{exists: true, content: content} }

	for _, c := range []struct {
		title string
		rules Rules
		file  job.File
		old   held
		want  string
	}{
		{"absent", Homebrew, pointer, held{}, "write"},
		{"the same, but for its line ends", Homebrew, pointer, holding(own + "\r\n"), "keep"},
		{"an older version", Homebrew, pointer, holding(`version "1.2.2"`), "write"},
		{"an older version after a letter", Homebrew, pointer, holding(`version "r41"`), "write"},
		{"the same in a bucket", Scoop, pointer, holding(`{"version": "r41"}`), "write"},
		{"a later version", Homebrew, pointer, holding(`version "1.10.0"`), "stays at 1.10.0"},
		{"a later scheme", Homebrew, pointer, holding("version \"1.0\"\n version_scheme 2"), "version_scheme: 2"},
		{"this version, with other content", Homebrew, pointer, holding(own + " # changed"), "is already at"},
		{"no version", Homebrew, pointer, holding(`head "https://example.org/hello.git"`), "states no version"},
		{"no version, where none has one", Inqlude, pointer, holding("{}"), "write"},
		{"no pointer", Homebrew, plain, holding(`version "1.2.2"`), "is already at"},
		{"left by an earlier run", Winget, plain, held{exists: true, content: "other", isOutdated: true}, "write"},
		{"a signature that was made again", Inqlude, signs, holding(signature), "keep"},
		{"no signature", Inqlude, signs, holding("other"), "is already at"},
		{"this version of the day", Inqlude, plain, holding(`{"version": "1.2.3"}`), "is already at"},
		{
			"another version of the day", Inqlude, plain,
			holding(`{"version": "1.2.2", "release_date": "2026-12-21"}`), "has 1.2.2 for 2026-12-21",
		},
	} {
		r := Repository{Job: job.Job{Version: "1.2.3", Log: &job.Log{}}, rules: c.rules, clone: &clone{}}
		if got := describe(r.judge(t.Context(), c.file, own, c.old)); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.title, got, c.want)
		}
	}
}

func describe(v verdict, err error) string {
	if err != nil {
		return err.Error()
	}
	if v.staying != nil {
		return v.staying.Error()
	}
	if v.isWritten {
		return "write"
	}

	return "keep"
}

// publish sends a formula to a repository of the mock.
func publish(t *testing.T, server *forgetest.Server, project, formula string, asPull bool) (*job.Log, error) {
	t.Helper()
	file := jobtest.File(t, "Formula/hello.rb", formula)
	file.Role = record.Pointer
	j := jobtest.New(t, server.URL, "github", file)

	section := destination.Git{Repository: destination.Remote(server.URL + "/" + project), PullRequest: asPull}
	d, err := New(j, Homebrew, section, "")
	fixture.Must(t, err)

	return j.Log, jobtest.Publish(t, d, j.Log)
}

func formulaOn(t *testing.T, server *forgetest.Server, branch string) string {
	t.Helper()

	return strings.TrimSpace(server.Git(t, "example/tap", `git -C "$BARE" show `+branch+":Formula/hello.rb"))
}

func TestAFormulaWithoutAVersionStays(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	server.Commit(t, "example/tap", "Formula/hello.rb", "theirs")

	_, err := publish(t, server, "example/tap", `version "1.2.3"`, false)
	fixture.MustFail(t, err, "states no version")
	if got := formulaOn(t, server, "main"); got != "theirs" {
		t.Errorf("it has become %s", got)
	}
}

func TestAnOpenPullRequestMustHaveThisReleasesFiles(t *testing.T) {
	const formula, branch = `version "1.2.3"`, "relgen-test-hello-1.2.3"
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")

	for _, steps := range []string{"sent Formula/hello.rb", "present Formula/hello.rb"} {
		log, err := publish(t, server, "example/tap", formula, true)
		fixture.Must(t, err)
		jobtest.ExpectSteps(t, log, steps)
	}

	_, err := publish(t, server, "example/tap", formula+" # built again", true)
	fixture.MustFail(t, err, "is already at")

	// Someone has put an older formula on the request's branch.
	server.Git(t, "example/tap", `git clone -q -b `+branch+` "$BARE" .; echo 'version "1.0"' >Formula/hello.rb
		git commit -qam older; git push -q`)
	_, err = publish(t, server, "example/tap", formula, true)
	fixture.MustFail(t, err, "is already at "+server.URL+"/example/tap/pull/1")
	if got := formulaOn(t, server, branch); got != `version "1.0"` {
		t.Errorf("the branch now has %s", got)
	}
}

func TestATapsNameDoesNotTurnAFaultIntoARefusal(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/permissions")
	server.On(`GET .*upload-pack`, forgetest.Once(forgetest.Answer(http.StatusServiceUnavailable)))

	log, err := publish(t, server, "example/permissions", `version "1.2.3"`, false)
	fixture.Must(t, err)
	jobtest.ExpectSteps(t, log, "sent Formula/hello.rb")
}

func TestThePlanRefusesAMissingBranchAndAnEmptyBase(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	server.Project("example/empty")
	server.Git(t, "example/empty", `git init -q --bare -b main "$BARE"`)

	_, err := publish(t, server, "example/empty", "a formula", true)
	fixture.MustFail(t, err, "is empty, so it takes no pull request")

	j := jobtest.New(t, server.URL, "github", jobtest.File(t, "Formula/hello.rb", "a formula"))
	d, err := New(j, Homebrew, destination.Git{Repository: destination.Remote(server.URL + "/example/tap"), Branch: "mian"}, "")
	fixture.Must(t, err)
	fixture.MustFail(t, jobtest.Plan(t, d), "has no branch mian")
}

func TestARulesetLeadsToAPullRequest(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")
	server.DemandPulls(t, "example/tap")

	_, err := publish(t, server, "example/tap", `version "1.2.3"`, false)
	fixture.MustFail(t, err, `set "pull_request: true"`)

	log, err := publish(t, server, "example/tap", `version "1.2.3"`, true)
	fixture.Must(t, err)
	jobtest.ExpectSteps(t, log, "sent Formula/hello.rb")
}

// parallelServer starts a mock for a subtest, and lets that run beside others. Its parent has called
// [jobtest.Server], which sets the variables.
func parallelServer(t *testing.T) *forgetest.Server {
	t.Helper()
	t.Parallel()
	server := forgetest.New(t.TempDir())
	t.Cleanup(server.Close)

	return server
}

func TestAProxysAnswerIsNoPush(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/tap")

	for _, request := range []string{"GET .*receive-pack", "POST .*receive-pack"} {
		server.On(request, forgetest.LoginPage)
		log, err := publish(t, server, "example/tap", `version "1.2.3"`, false)
		fixture.MustFail(t, err, "a proxy answers")
		jobtest.ExpectSteps(t, log, "planned Formula/hello.rb")
	}
}
