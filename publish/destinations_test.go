package publish

import (
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestEachKeyOfTheSectionIsADestination(t *testing.T) {
	var names []string
	for _, d := range destinations(project{}) {
		names = append(names, d.name)
	}

	if !slices.Equal(names, destination.Names()) {
		t.Errorf("the table has %v, and the section %v", names, destination.Names())
	}
}

const everyDestination = `
name: hello
version: 1.2.3
summary: Greets you
description: A program that greets you.
license: MIT
repository: URL/example/hello
host: github
formats:
  {homebrew: , scoop: , inqlude: {flavor: proprietary-release}, winget: {id: Example.Hello}, npm: {name: hello-cli}, xpm: ,
   pypi: , cargo-prebuilt: }
publish:
  release:
  homebrew: {repository: URL/example/tap}
  scoop: {repository: URL/example/bucket, pull_request: true}
  inqlude: {repository: URL/example/inqlude, token_env: PYPI_TOKEN}
  winget: {repository: URL/microsoft/pkgs, fork: URL/example/pkgs}
  npm: {registry: URL/npm/}
  xpm: {registry: URL/npm/}
  pypi: {url: URL/legacy/}
  cargo-prebuilt: {repository: URL/example/index}
`

// emitForAll writes a release for every destination, and returns its description.
func emitForAll(t *testing.T, server *forgetest.Server) string {
	t.Helper()
	for name := range strings.FieldsSeq("example/tap example/bucket example/inqlude example/pkgs microsoft/pkgs example/index") {
		server.AddGit(t, name)
	}

	dir := t.TempDir()
	fixture.Dist(t, filepath.Join(dir, "dist"), "hello-1.2.3-linux-amd64.tar.gz hello=linux/amd64",
		"hello-1.2.3-windows-amd64.zip hello.exe=windows/amd64")
	text := strings.ReplaceAll(everyDestination, "URL", server.URL)
	description := fixture.Write(t, filepath.Join(dir, defaultDescription), []byte(text))
	_, err := emit.Run(t.Context(), emit.Options{Description: description})
	fixture.Must(t, err)

	return description
}

// expectToRead reads each chosen destination in a job that only reads. All its steps must have one action.
func expectToRead(t *testing.T, o Options, want job.Action) {
	t.Helper()
	loaded, err := loadProject(o)
	fixture.Must(t, err)
	release, err := emitted.Find(loaded.Dist, loaded.Out, loaded.Name, "")
	fixture.Must(t, err)

	p := publication{project: loaded, release: release, only: o.Only, scratch: t.TempDir()}
	chosen, err := p.choose()
	fixture.Must(t, err)
	files, err := release.Check(t.Context(), emitted.Checking{Sent: setsOf(chosen), Scratch: t.TempDir()})
	fixture.Must(t, err)

	for _, d := range chosen {
		j := p.newJob(d, files)
		j.OnlyReads = true
		reader, err := open(t.Context(), d, j)
		fixture.Must(t, err)
		fixture.Must(t, reader.Read(t.Context()))

		steps := j.Log.Steps()
		if len(steps) == 0 || slices.ContainsFunc(steps, func(s job.Step) bool { return s.Action != want }) {
			t.Errorf("%s: not all is %s: %v", d.name, want, steps)
		}
	}
}

func TestEveryDestinationCanBeReadWithoutAToken(t *testing.T) {
	withNPM := []string{"release", "npm", "xpm"}
	others := slices.DeleteFunc(destination.Names(), func(name string) bool { return slices.Contains(withNPM[1:], name) })

	t.Run("with npm", func(t *testing.T) {
		fixture.Need(t, "npm")
		readWithoutAToken(t, withNPM)
	})
	t.Run("the others", func(t *testing.T) { readWithoutAToken(t, others) })
}

func readWithoutAToken(t *testing.T, only []string) {
	server := jobtest.Server(t)
	o := Options{Description: emitForAll(t, server), Only: only}

	// A fetch is git's only way to read that is no GET.
	watch := func(mayHaveToken bool) {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			isRead := r.Method == http.MethodGet || strings.HasSuffix(r.URL.Path, "/git-upload-pack")
			hasToken := r.Header.Get("Authorization") != ""
			if !isRead || strings.Contains(r.RequestURI, "receive-pack") || (hasToken && !mayHaveToken) {
				t.Errorf("%s %s, with a token: %t", r.Method, r.URL, hasToken)
			}
			next.ServeHTTP(w, r)
		})
	}

	watch(true)
	expectToRead(t, o, job.Planned)

	server.Intercept(nil)
	_, err := Run(t.Context(), o)
	fixture.Must(t, err)

	watch(false)
	for _, variable := range []string{"GITHUB_TOKEN", "NPM_TOKEN", "PYPI_TOKEN"} {
		t.Setenv(variable, "")
	}
	expectToRead(t, o, job.Present)
}

func TestOnlyRefusesWhatIsNoDestination(t *testing.T) {
	server := jobtest.Server(t)
	report, err := Run(t.Context(), Options{Description: emitForAll(t, server), Only: []string{"release", "brew"}})
	fixture.MustFail(t, err, `"brew", which is no destination`)
	if slices.ContainsFunc(report.Steps, func(s Step) bool { return s.Action == Sent }) {
		t.Errorf("it has sent %v", report.Steps)
	}
}

func TestAnEmptyListOfKeysIsRefused(t *testing.T) {
	_, err := Run(t.Context(), Options{Keys: map[string][]string{"minisign": nil}})
	fixture.MustFail(t, err, "the list of keys for minisign is empty")
}
