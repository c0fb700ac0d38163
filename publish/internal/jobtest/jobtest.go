// Package jobtest makes jobs for the tests of single destinations.
//
// Start at [New].
package jobtest

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/testdata/fixture"
)

// Server starts the mock with the repository example/hello and its tag v1.2.3. The variables of GitHub, GitLab,
// npm and PyPI then hold its token, and no other of the machine's tokens, settings or proxies counts.
func Server(t *testing.T) *forgetest.Server {
	t.Helper()
	server := forgetest.New(t.TempDir())
	t.Cleanup(server.Close)
	server.Project("example/hello").Tags = []string{"v1.2.3"}

	for _, variable := range []string{"GITHUB_TOKEN", "GITLAB_TOKEN", "NPM_TOKEN", "PYPI_TOKEN"} {
		t.Setenv(variable, forgetest.Token)
	}
	const others = "GH_TOKEN CI_JOB_TOKEN GITHUB_ACTIONS ACTIONS_ID_TOKEN_REQUEST_URL NPM_ID_TOKEN PYPI_ID_TOKEN PYPI_USER"
	for variable := range strings.FieldsSeq(others) {
		t.Setenv(variable, "")
	}

	t.Setenv("HOME", t.TempDir())
	t.Setenv("NO_PROXY", "127.0.0.1")
	for _, variable := range []string{"HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"} {
		t.Setenv(variable, "http://127.0.0.1:1")
	}

	return server
}

// New returns the job of hello 1.2.3, whose repository is example/hello on a server that stands for a host.
func New(t *testing.T, server, hostName string, files ...job.File) job.Job {
	t.Helper()

	return job.Job{
		Name:    "hello",
		Version: "1.2.3",
		Tag:     "v1.2.3",
		Title:   "Hello 1.2.3",
		Project: host.Parse(server+"/example/hello", hostName),
		Folder:  t.TempDir(),
		Scratch: t.TempDir(),
		Files:   files,
		Log:     &job.Log{Destination: "test"},
	}
}

// File writes a file, and returns it as a record would state it.
func File(t *testing.T, name, content string) job.File {
	t.Helper()

	return job.File{
		Name:   name,
		Path:   fixture.Write(t, filepath.Join(t.TempDir(), name), []byte(content)),
		Size:   int64(len(content)),
		SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(content))),
	}
}

// Plan reads and checks a destination.
func Plan(t *testing.T, d job.Destination) error {
	t.Helper()
	unread := d.Read(t.Context())

	return errors.Join(unread, d.Check(t.Context()))
}

// Publish plans a destination, and sends what it lacks. log is that of its job.
func Publish(t *testing.T, d job.Destination, log *job.Log) error {
	t.Helper()
	if err := Plan(t, d); err != nil || !log.HasWork() {
		return err
	}

	return d.Send(t.Context())
}

// ExpectSteps compares the log's steps with a text such as "sent a.zip, present b.zip".
func ExpectSteps(t *testing.T, log *job.Log, want string) {
	t.Helper()

	var steps []string
	for _, step := range log.Steps() {
		steps = append(steps, string(step.Action)+" "+step.Item)
	}
	if got := strings.Join(steps, ", "); got != want {
		t.Errorf("the steps are %q, want %q", got, want)
	}
}
