package publish_test

import (
	"fmt"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// arena is a mock, and a project whose builds are published to it.
type arena struct {
	*forgetest.Server
	t          *testing.T
	host, keys string
	publicKey  string          // of the key that signs
	options    publish.Options // but for the description
}

func newArena(t *testing.T, host, keys string) arena {
	t.Helper()
	pair, err := sign.GenerateOpenPGP("Test <test@example.org>", nil)
	fixture.Must(t, err)
	t.Setenv("RELGEN_OPENPGP_KEY", string(pair.Secret))
	t.Setenv("FIRST_TOKEN", forgetest.Token)
	t.Setenv("SECOND_TOKEN", forgetest.OtherToken)

	a := arena{Server: jobtest.Server(t), t: t, host: host, keys: keys, publicKey: string(pair.Public)}
	a.empty()

	return a
}

// folder is an emitted build, with a description for each of two tokens.
type folder struct{ first, second string }

// emit builds a version. Its Windows archive is always the same, and its Linux one holds a program that ends in a mark.
func (a arena) emit(version, mark string, moreFiles ...string) folder {
	a.t.Helper()
	dir := a.t.TempDir()
	program := fixture.Write(a.t, filepath.Join(dir, "hello"), append(fixture.Program("linux/amd64"), mark...))
	fixture.Dist(a.t, filepath.Join(dir, "dist"), append(moreFiles,
		"hello-"+version+"-linux-amd64.tar hello=@"+program,
		"hello-"+version+"-windows-amd64.zip hello.exe=windows/amd64")...)

	describe := func(name, token string) string {
		const start = "name: hello\nsummary: Greets you\nlicense: MIT\ndate: 2026-12-21\nrepository: URL/example/hello\n" +
			"allow: [no-minisign]\nsign: {openpgp: }\n"
		text := start + "host: " + a.host + "\nversion: " + version + "\n" + a.keys
		text = strings.NewReplacer("URL", a.URL, "TOKEN", "token_env: "+token).Replace(text)

		return fixture.Write(a.t, filepath.Join(dir, name), []byte(text))
	}

	f := folder{first: describe("first.yaml", "FIRST_TOKEN"), second: describe("second.yaml", "SECOND_TOKEN")}
	_, err := emit.Run(a.t.Context(), emit.Options{Description: f.first})
	fixture.Must(a.t, err)

	return f
}

func (a arena) publish(description string) (*publish.Report, error) {
	a.options.Description = description

	return publish.Run(a.t.Context(), a.options)
}

func (a arena) mustPublish(descriptions ...string) {
	a.t.Helper()
	for _, description := range descriptions {
		_, err := a.publish(description)
		fixture.Must(a.t, err)
	}
}

func (a arena) empty() {
	for _, name := range []string{"example/hello", "example/index"} {
		tags := []string{"v1.2.2", "v1.2.3", "v1.3.0"}
		*a.Project(name) = forgetest.Project{Name: name, Tags: tags, Packages: map[string]*forgetest.Release{}}
	}
	clear(a.Wheels)
	a.Settle()
}

// snapshot returns a function that takes the services back to what they hold now.
func (a arena) snapshot() func() {
	cloneRelease := func(r *forgetest.Release) *forgetest.Release {
		copied := *r
		copied.Assets = slices.Clone(r.Assets)
		copied.Links = slices.Clone(r.Links)

		return &copied
	}
	clone := func(p forgetest.Project) forgetest.Project {
		p.Releases = slices.Clone(p.Releases)
		for i, r := range p.Releases {
			p.Releases[i] = cloneRelease(r)
		}
		p.Packages = maps.Clone(p.Packages)
		for key, r := range p.Packages {
			p.Packages[key] = cloneRelease(r)
		}

		return p
	}

	projects := []forgetest.Project{clone(*a.Project("example/hello")), clone(*a.Project("example/index"))}
	wheels := maps.Clone(a.Wheels)

	return func() {
		for _, p := range projects {
			*a.Project(p.Name) = clone(p)
		}
		a.Wheels = maps.Clone(wheels)
		a.Settle()
	}
}

// state describes all that the services hold. A second copy of the same bytes does not show, nor what GitLab no
// longer serves.
func (a arena) state() string {
	var lines []string
	for _, name := range []string{"example/hello", "example/index"} {
		project := a.Project(name)
		lines = append(lines, name+": the latest is "+project.Latest)
		for _, r := range project.Releases {
			lines = append(lines, fmt.Sprintf("%s: draft %t, %d links, text %q", r.Tag, r.IsDraft, len(r.Links), r.Notes))
		}

		holders := maps.Clone(project.Packages)
		for _, r := range project.Releases {
			holders[fmt.Sprint(r.Tag, " ", r.IsDraft)] = r
		}

		served := map[string]string{}
		for holder, r := range holders {
			for _, asset := range r.Assets {
				served[holder+"/"+asset.Name] = asset.SHA256
			}
		}
		for file, sum := range served {
			lines = append(lines, file+" "+sum)
		}
	}
	for name, fields := range a.Wheels {
		lines = append(lines, name+" "+fields.Get("sha256_digest"))
	}
	slices.Sort(lines)

	return strings.Join(lines, "\n")
}

// isFirsts tells the first run's requests by their token. Without the destination "release", both runs read the
// project's releases with the same one, and neither writes there.
func (a arena) isFirsts(r *http.Request) bool {
	isShared := !strings.Contains(a.keys, "release:") && strings.HasSuffix(r.URL.Path, "/example/hello/releases")

	return !isShared && forgetest.HasToken(forgetest.Token)(r)
}

// atEachRequest lets the second run go through at each request of the first in turn. judge gets both errors.
func (a arena) atEachRequest(prepare func(), first, second string, judge func(firstErr, secondErr error) string) {
	a.t.Helper()
	for n := 1; ; n++ {
		a.empty()
		prepare()

		var secondErr error
		var held string
		isNth := forgetest.Nth(n)
		race := &forgetest.Interleaving{
			IsFirsts: a.isFirsts,
			IsTurn: func(r *http.Request) bool {
				held = r.Method + " " + r.RequestURI

				return isNth(r)
			},
			Second: func() { _, secondErr = a.publish(second) },
		}
		a.Intercept(race.Intercept)
		_, firstErr := a.publish(first)
		a.Intercept(nil)

		if !race.HasRun() {
			if n < 5 {
				a.t.Errorf("the run has only %d requests: %v", n, firstErr)
			}

			return
		}
		if fault := judge(firstErr, secondErr); fault != "" {
			a.t.Fatalf("at request %d, %s: %s\nfirst: %v\nsecond: %v\n%s", n, held, fault, firstErr, secondErr, a.state())
		}
	}
}

// stateAfter returns the state after some runs, one after the other.
func (a arena) stateAfter(descriptions ...string) string {
	a.empty()
	a.mustPublish(descriptions...)

	return a.state()
}

func isConflict(err error) bool {
	all := build.Findings(err)

	return len(all) > 0 && !slices.ContainsFunc(all, func(f build.Finding) bool { return f.Code != build.CodeConflict })
}

const (
	pageKeys  = "formats: [checksums, downloads]\npublish: {release: {TOKEN}}"
	indexKeys = "formats: cargo-prebuilt\npublish: {cargo-prebuilt: {repository: URL/example/index, TOKEN}}"
)

// The tap, the pull requests and npm have such tests beside their code, since each of their runs starts programs.
func TestASecondRunAtEachRequest(t *testing.T) {
	for title, c := range map[string]struct{ host, keys string }{
		"github": {"github", pageKeys},
		"gitlab": {"gitlab", pageKeys},
		"index":  {"github", indexKeys},
		"pypi":   {"github", "formats: pypi\npublish: {release: {TOKEN}, pypi: {url: URL/legacy/, TOKEN}}"},
	} {
		t.Run(title, func(t *testing.T) {
			a := newArena(t, c.host, c.keys)
			old := a.emit("1.2.2", "one build")
			own := a.emit("1.2.3", "one build", "only-ours.txt text")
			a.mustPublish(old.first)
			publishOld := a.snapshot()

			bothEndAt := func(want string) func(error, error) string {
				return func(firstErr, secondErr error) string {
					if firstErr != nil || secondErr != nil || a.state() != want {
						return "want no error, and\n" + want
					}

					return ""
				}
			}
			ownAlone := a.stateAfter(old.first, own.first)
			a.atEachRequest(publishOld, own.first, own.second, bothEndAt(ownAlone))

			later := a.emit("1.3.0", "one build")
			inOrder := bothEndAt(a.stateAfter(old.first, own.first, later.first))
			a.atEachRequest(publishOld, own.first, later.second, inOrder)
			a.atEachRequest(publishOld, later.first, own.second, inOrder)

			other := a.emit("1.2.3", "another build")
			otherAlone := a.stateAfter(old.first, other.second)
			a.atEachRequest(publishOld, own.first, other.second, func(firstErr, secondErr error) string {
				firstHasWon := firstErr == nil && isConflict(secondErr) && a.state() == ownAlone
				secondHasWon := secondErr == nil && isConflict(firstErr) && a.state() == otherAlone
				if !firstHasWon && !secondHasWon {
					return "want one conflict, and the other run's release alone:\n" + otherAlone
				}

				return ""
			})
		})
	}
}

// Here the first run has files to delete, which the second is about to publish.
func TestASecondRunAtEachRequestOfATakeover(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "one build")
	other := a.emit("1.2.3", "another build")
	ownAlone := a.stateAfter(own.first)
	otherAlone := a.stateAfter(other.first)

	leaveDraft := func() {
		a.mustPublish(other.first)
		a.Project("example/hello").Releases[0].IsDraft = true
		a.Project("example/hello").Latest = ""
		a.Settle()
	}

	gaps := 0
	a.atEachRequest(leaveDraft, own.first, other.second, func(firstErr, secondErr error) string {
		// No host deletes a file only if its release is still a draft.
		if strings.Contains(fmt.Sprint(firstErr), "went public as this run removed hello-1.2.3.json from it") {
			gaps++
			if !strings.Contains(a.state(), "linux-amd64.tar") || !isConflict(firstErr) {
				return "more than the record is lost"
			}

			return ""
		}

		firstHasWon := firstErr == nil && isConflict(secondErr) && a.state() == ownAlone
		secondHasWon := secondErr == nil && isConflict(firstErr) && a.state() == otherAlone
		if !firstHasWon && !secondHasWon {
			return "want one conflict, and the other run's release alone:\n" + otherAlone
		}

		return ""
	})
	if gaps != 1 {
		t.Errorf("%d requests leave a gap", gaps)
	}
}

func TestTwoProductsMeetInOneRelease(t *testing.T) {
	a := newArena(t, "github", "formats: checksums\npublish: {release: {TOKEN}}")
	hello := a.emit("1.2.3", "one build")

	agent := filepath.Join(t.TempDir(), "relgen.yaml")
	fixture.Write(t, agent, []byte(strings.Replace(string(fixture.Read(t, hello.second)), "name: hello", "name: agent", 1)))
	fixture.Dist(t, filepath.Join(filepath.Dir(agent), "dist"), "agent-1.2.3.txt text")
	_, err := emit.Run(t.Context(), emit.Options{Description: agent})
	fixture.Must(t, err)

	want := a.stateAfter(hello.first, agent)
	a.atEachRequest(func() {}, hello.first, agent, func(firstErr, secondErr error) string {
		if firstErr != nil || secondErr != nil || a.state() != want {
			return "want no error, and\n" + want
		}

		return ""
	})
}
