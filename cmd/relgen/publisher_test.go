//go:build linux

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// publication is a small project with a key, and a mock of the services that it publishes to.
type publication struct {
	*channel
	server  *forgetest.Server
	project *forgetest.Project
	env     []string
	host    string
	keys    string // of the description, beyond the project's own
}

// manifestsAndPackages are formats and destinations for all that the mock can take.
const manifestsAndPackages = `
formats: {downloads: , homebrew: , scoop: , winget: {id: Example.Hello}, pypi: , cargo-prebuilt: }
publish:
  release:
  homebrew: {repository: URL/example/tap}
  scoop: {repository: URL/example/bucket, pull_request: true}
  winget: {repository: URL/microsoft/pkgs, fork: URL/example/pkgs}
  pypi: {url: URL/legacy/}
  cargo-prebuilt: {repository: URL/example/index}
`

// newPublication emits 1.2.3. In keys, URL stands for the mock's address.
func newPublication(t *testing.T, host, keys string) *publication {
	t.Helper()
	p := newServices(t, host, keys)
	makeKeys(t, p.dir)
	p.release("1.2.3")

	return p
}

// newServices starts the mock, with each repository that the keys name. The project's folder stays empty.
func newServices(t *testing.T, host, keys string) *publication {
	t.Helper()
	fixture.Need(t, "git")

	p := &publication{channel: &channel{t: t, dir: t.TempDir(), home: t.TempDir()}, host: host, keys: keys}
	p.server = forgetest.New(t.TempDir())
	t.Cleanup(p.server.Close)
	p.url = p.server.URL
	p.project = p.server.Project("example/hello")
	p.env = []string{"GORACE=" + os.Getenv("GORACE"), "TMPDIR=" + t.TempDir()}
	for _, variable := range []string{strings.ToUpper(host) + "_TOKEN", "PYPI_TOKEN"} {
		p.env = append(p.env, variable+"="+forgetest.Token)
	}

	for _, m := range regexp.MustCompile(`URL/(\w+/[\w-]+)`).FindAllStringSubmatch(keys, -1) {
		p.server.AddGit(t, m[1])
	}

	return p
}

// release builds, tags and emits a version, in place of the last one.
func (p *publication) release(version string, moreFiles ...string) {
	p.t.Helper()

	const description = "name: hello\nsummary: Greets you\nlicense: MIT\nrepository: URL/example/hello\nhost: %s\n" +
		"date: 2026-12-21\nallow: [no-minisign]\nsign: {openpgp: {key_file: openpgp.key}}\n%s\n"
	text := strings.ReplaceAll(fmt.Sprintf(description, p.host, p.keys), "URL", p.url)
	fixture.Write(p.t, p.path(descriptionFile), []byte(text))

	fixture.Must(p.t, os.RemoveAll(p.path("dist")))
	fixture.Dist(p.t, p.path("dist"), append(moreFiles,
		"hello-"+version+"-linux-amd64.tar.gz hello=linux/amd64",
		"hello-"+version+"-windows-amd64.zip hello.exe=windows/amd64")...)

	p.project.Tags = append(p.project.Tags, "v"+version)
	emitTo(p.t, p.dir, "dist", emit.Options{Version: version})
}

// publish runs the command with flags. Its output must match, as for [channel.expect], and hold no token.
func (p *publication) publish(flags, want string, env ...string) string {
	p.t.Helper()

	if p.server != nil {
		p.server.Settle()
		defer p.server.Settle()
	}

	want, mustFail := strings.CutPrefix(want, "!")
	output, err := p.command("relgen publish "+flags, slices.Concat(p.env, env)...).CombinedOutput()
	if (err != nil) != mustFail || !regexp.MustCompile(want).Match(output) || bytes.Contains(output, []byte("token-value")) {
		p.t.Fatalf("relgen publish %s: %v, want %s and no token in\n%s", flags, err, want, output)
	}

	return string(output)
}

func (p *publication) git(project, script string) string {
	p.t.Helper()

	return p.server.Git(p.t, project, script)
}

// state describes all that the mock holds, without what differs from run to run.
func (p *publication) state() string {
	var lines []string
	for _, name := range strings.Fields("example/hello example/index example/tap example/bucket example/pkgs microsoft/pkgs") {
		project := p.server.Project(name)
		lines = append(lines, fmt.Sprintf("%s: latest %s, pulls %v", name, project.Latest, project.Pulls))
		for _, r := range slices.AppendSeq(slices.Clone(project.Releases), maps.Values(project.Packages)) {
			lines = append(
				lines,
				fmt.Sprintf("%s %s: draft %t, pre %t, %d links", name, r.Tag, r.IsDraft, r.IsPrerelease, len(r.Links)),
			)
			for _, a := range r.Assets {
				lines = append(lines, fmt.Sprintf("%s %s: asset %s %s", name, r.Tag, a.Name, a.SHA256))
			}
		}

		if exists(p.server.GitFolder(name)) {
			const script = `cd "$BARE"; for b in $(git branch --format='%(refname)')
				do echo $b $(git rev-list --count $b) $(git ls-tree -r $b); done`
			lines = append(lines, name+" "+p.git(name, script))
		}
	}

	lines = slices.AppendSeq(lines, maps.Keys(p.server.Wheels))
	slices.Sort(lines)

	return strings.Join(lines, "\n")
}

func (p *publication) expectState(pattern string) {
	p.t.Helper()
	pattern, isUnwanted := strings.CutPrefix(pattern, "!")
	if state := p.state(); regexp.MustCompile(pattern).MatchString(state) == isUnwanted {
		p.t.Fatalf("%s is unwanted: %t, in\n%s", pattern, isUnwanted, state)
	}
}

// expectNoChange runs a step, after which the mock must hold what it did before.
func (p *publication) expectNoChange(step func()) {
	p.t.Helper()
	before := p.state()
	step()
	if after := p.state(); after != before {
		p.t.Fatalf("the services have changed from\n%s\nto\n%s", before, after)
	}
}

// killedAt runs publish, and kills it once a request has taken effect, before it gets the answer. isLast sees
// each request in turn. It reports whether the run got that far.
func (p *publication) killedAt(intercept func(forgetest.Interceptor), isLast func(*http.Request) bool) bool {
	p.t.Helper()

	run := p.command("exec relgen publish", p.env...)
	run.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}

	var turn sync.Mutex
	isKilled := false
	intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		turn.Lock()
		defer turn.Unlock()

		switch {
		case isKilled:
		case isLast(r):
			next.ServeHTTP(httptest.NewRecorder(), r)
			isKilled = syscall.Kill(-run.Process.Pid, syscall.SIGKILL) == nil
		default:
			next.ServeHTTP(w, r)
		}
	})

	turn.Lock()
	err := run.Start()
	turn.Unlock()
	err = cmp.Or(err, run.Wait())

	turn.Lock()
	defer turn.Unlock()
	intercept(nil)
	if !isKilled {
		fixture.Must(p.t, err)
	}

	return isKilled
}
