package publish_test

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// keepingKeys turn on all that the mock can take without npm.
const keepingKeys = `formats: {checksums: , downloads: , homebrew: , pypi: , cargo-prebuilt: }
publish:
  release: {TOKEN}
  homebrew: {repository: URL/example/tap, TOKEN}
  pypi: {url: URL/legacy/, TOKEN}
  cargo-prebuilt: {repository: URL/example/index, TOKEN}
`

func newKeepingArena(t *testing.T) arena {
	t.Helper()
	a := newPointerArena(t)
	a.keys = keepingKeys

	return a
}

// alone copies a description to an empty folder, and leaves its version out.
func (a arena) alone(description string) string {
	text := string(fixture.Read(a.t, description))
	text = strings.Replace(text, "\nversion: ", "\n# version: ", 1)

	return fixture.Write(a.t, filepath.Join(a.t.TempDir(), "relgen.yaml"), []byte(text))
}

// expectStatus is [arena.expect] for a status, which must make no request that writes.
func (a arena) expectStatus(o publish.StatusOptions, texts ...string) {
	a.t.Helper()
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		isRead := r.Method == http.MethodGet || strings.HasSuffix(r.URL.Path, "/git-upload-pack")
		if !isRead || strings.Contains(r.RequestURI, "receive-pack") {
			a.t.Errorf("%s %s is no read", r.Method, r.URL)
		}
		next.ServeHTTP(w, r)
	})
	defer a.Intercept(nil)

	a.expectIn(a.statusSays(o), texts...)
}

func (a arena) statusSays(o publish.StatusOptions) string {
	a.Settle()
	report, err := publish.Status(a.t.Context(), o)
	a.Settle()

	lines := []string{"version " + report.Version}
	for _, s := range report.Steps {
		lines = append(lines, fmt.Sprint(s.Destination, " ", s.State, " ", s.Item))
	}

	return strings.Join(lines, "\n") + "\n" + findingLines(append(report.Findings, build.Findings(err)...))
}

// replaceContent changes what an asset holds, as the host then states it.
func (a arena) replaceContent(asset *forgetest.Asset, content string) {
	fixture.Write(a.t, asset.Path, []byte(content))
	asset.Size = int64(len(content))
	asset.SHA256 = job.Sum([]byte(content))
}

const wheel = "hello-1.2.3-py3-none-win_amd64.whl"

func TestStatusFindsEachKindOfDamage(t *testing.T) {
	const archive = "hello-1.2.3-linux-amd64.tar"
	const onTap = `git clone -q "$BARE" .; %s; git commit -qam damage; git push -q origin HEAD`

	for title, c := range map[string]struct {
		damage func(a arena)
		want   []string
	}{
		"none": {func(arena) {}, []string{
			"version 1.2.3", "release ok latest", "release ok " + archive, "release ok " + recordName + ".asc",
			"homebrew ok Formula/hello.rb", "pypi ok " + wheel, "cargo-prebuilt ok stable-index/hello",
			"cargo-prebuilt ok hello-1.2.3/info.json", "!error", "!note", "!unchecked",
		}},
		"an asset is gone": {
			func(a arena) { a.removeAssets(archive) },
			[]string{"release missing " + archive, "homebrew missing the link to " + archive, "relgen publish --version 1.2.3"},
		},
		"an asset is replaced": {
			func(a arena) {
				a.replaceContent(a.page().Asset(archive), "other")
				a.page().Asset("downloads.md").SHA256 = strings.Repeat("0", 64)
			},
			[]string{"release changed " + archive, "release changed downloads.md", "release ok latest", "error changed"},
		},
		"a signature is replaced": {
			func(a arena) { a.replaceContent(a.page().Asset("hello-1.2.3-SHA-256.txt.asc"), "other") },
			[]string{"release changed hello-1.2.3-SHA-256.txt.asc"},
		},
		"the mark is back": {
			func(a arena) { a.Project("example/hello").Latest = "v1.2.2" },
			[]string{"release stale latest", "names 1.2.2, and not 1.2.3"},
		},
		"the formula is edited": {
			func(a arena) { a.Git(a.t, "example/tap", fmt.Sprintf(onTap, `echo '# more' >>Formula/hello.rb`)) },
			[]string{"homebrew changed Formula/hello.rb"},
		},
		"the formula is back": {
			func(a arena) { a.Git(a.t, "example/tap", fmt.Sprintf(onTap, `git checkout -q HEAD~ Formula`)) },
			[]string{"homebrew stale Formula/hello.rb"},
		},
		"the formula is gone": {
			func(a arena) { a.Git(a.t, "example/tap", fmt.Sprintf(onTap, `git rm -qr Formula`)) },
			[]string{"homebrew missing Formula/hello.rb"},
		},
		"a wheel is gone": {func(a arena) { delete(a.Wheels, wheel) }, []string{"pypi missing " + wheel}},
		"a wheel is replaced": {
			func(a arena) { a.Wheels[wheel].Set("sha256_digest", "00") },
			[]string{"pypi changed " + wheel},
		},
		"a wheel is yanked": {func(a arena) { a.Wheels[wheel].Set("yanked", "") }, []string{"pypi stale " + wheel}},
		"the stable index is back": {
			func(a arena) {
				a.replaceContent(a.Project("example/index").Release("stable-index").Asset("hello"), "1.2.2")
			},
			[]string{"cargo-prebuilt stale stable-index/hello"},
		},
		"the page is deleted": {
			func(a arena) {
				project := a.Project("example/hello")
				project.Releases = project.Releases[:1]
				project.Latest = "v1.2.2"
			},
			[]string{"version 1.2.2", "homebrew stale", "cargo-prebuilt stale", "run: relgen withdraw 1.2.3 --reason"},
		},
		"the record is damaged": {
			func(a arena) { a.replaceContent(a.page().Asset(recordName), `{"format_version": 1, "name": "other"}`) },
			[]string{"error bad-record"},
		},
	} {
		t.Run(title, func(t *testing.T) {
			a := newKeepingArena(t)
			own := a.tagged("1.2.3")
			a.mustPublish(a.tagged("1.2.2"), own)
			t.Setenv("FIRST_TOKEN", "")

			c.damage(a)
			if title != "none" {
				c.want = append(c.want, "\nerror ")
			}
			a.expectStatus(publish.StatusOptions{Description: a.alone(own)}, c.want...)
		})
	}
}

func TestStatusOfOtherVersions(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own, a.tagged("1.3.0"), a.tagged("1.2.4"), a.tagged("2.0.0-rc.1"))
	o := publish.StatusOptions{Description: a.alone(own)}

	a.expectStatus(o, "version 1.3.0", "!error")
	for _, o.Version = range []string{"1.2.3", "v1.2.4", "2.0.0-rc.1"} {
		a.expectStatus(o, "homebrew skipped Formula/hello.rb", "pypi ok", "!error")
	}

	o.Version = "9.9.9"
	a.expectStatus(o, "shows no public release of hello 9.9.9")
}

func TestStatusFollowsAChangeOfScheme(t *testing.T) {
	a := newKeepingArena(t)
	lower := a.tagged("1.7.0")
	a.mustPublish(a.tagged("2021.11.06"), lower)
	a.options.Latest = true
	a.mustPublish(lower)
	a.options.Latest = false

	o := publish.StatusOptions{Description: a.alone(lower)}
	a.expectStatus(o, "version 1.7.0", "!error")
	a.mustPublish(a.tagged("1.8.0"))
	a.expectStatus(o, "version 1.8.0", "!error")
}

func TestStatusWithoutARecord(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), own)
	a.removeAssets(recordName)

	o := publish.StatusOptions{Description: a.alone(own)}
	a.expectStatus(o, "homebrew ok", "pypi ok hello 1.2.3", "stable-index/hello", "note unchecked: no record", "!error")

	a.replaceContent(a.Project("example/index").Release("stable-index").Asset("hello"), "1.2.2")
	a.expectStatus(o, "cargo-prebuilt stale")

	o.Keys = map[string][]string{"openpgp": {a.publicKey}}
	a.expectStatus(o, "error no-record")
}

func TestStatusChecksTheKeys(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.tagged("1.2.3")
	a.mustPublish(own)
	o := publish.StatusOptions{Description: a.alone(own), Keys: map[string][]string{"openpgp": {a.publicKey}}}
	a.expectStatus(o, "release ok hello-1.2.3-SHA-256.txt.asc", "!error")

	// A good signature of another file has the right form.
	ofRecord := string(fixture.Read(t, a.page().Asset(recordName+".asc").Path))
	a.replaceContent(a.page().Asset("hello-1.2.3-SHA-256.txt.asc"), ofRecord)
	a.expectStatus(o, "release changed hello-1.2.3-SHA-256.txt.asc")

	a.replaceContent(a.page().Asset(recordName), string(fixture.Read(t, a.page().Asset(recordName).Path))+" ")
	a.expectStatus(o, "error not-verified", "!release ok")

	a.removeAssets(recordName + ".asc")
	a.expectStatus(o, "error not-verified: the release page has no")
}

func TestARecordLeadsStatusToNoOtherServerOrPackage(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own)

	stranger := jobtest.Server(t)
	stranger.Intercept(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) { t.Errorf("it has asked for %s", r.URL) })
	forged := strings.NewReplacer(a.URL, stranger.URL, `"package": "hello"`, `"package": "other"`).
		Replace(string(fixture.Read(t, a.page().Asset(recordName).Path)))
	a.replaceContent(a.page().Asset(recordName), forged)

	a.expectStatus(publish.StatusOptions{Description: a.alone(own)},
		"leads to another server", "no record lists the files for pypi and cargo-prebuilt", "pypi ok hello 1.2.3")
}

func TestAServiceThatIsDownIsAFaultButNothingIsCalledMissing(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own)
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.HasPrefix(r.URL.Path, "/simple/") || strings.Contains(r.URL.Path, "/tap.git/") {
			http.Error(w, "no", http.StatusTeapot)
		} else {
			next.ServeHTTP(w, r)
		}
	})

	said := a.statusSays(publish.StatusOptions{Description: a.alone(own)})
	a.expectIn(said, "error refused: pypi", "pypi unchecked", "homebrew unchecked", "release ok latest", "!missing")
}

func TestStatusOnGitLab(t *testing.T) {
	a := newArena(t, "gitlab", pageKeys)
	own := a.tagged("1.2.3")
	a.mustPublish(own, a.tagged("1.2.2"))
	o := publish.StatusOptions{Description: a.alone(own)}
	a.expectStatus(o, "version 1.2.3", "release ok latest", "release ok downloads.md", "!error")

	a.replaceContent(a.Project("example/hello").Packages["hello/1.2.3"].Asset("downloads.md"), "other")
	a.expectStatus(o, "release changed downloads.md")
}

// pullKeys turn on the destinations that take pull requests, and one that keeps signed manifests.
const pullKeys = `description: Greets
formats: {scoop: , winget: {id: Example.Hello}, inqlude: {flavor: proprietary-release, topics: Text}}
publish:
  release: {TOKEN}
  scoop: {repository: URL/example/bucket, pull_request: true, TOKEN}
  winget: {repository: URL/microsoft/pkgs, fork: URL/example/pkgs, TOKEN}
  inqlude: {repository: URL/example/data, TOKEN}
`

func newPullArena(t *testing.T) arena {
	t.Helper()
	a := newArena(t, "github", pullKeys)
	for name := range strings.FieldsSeq("example/bucket example/pkgs microsoft/pkgs example/data") {
		a.AddGit(t, name)
	}

	return a
}

// merge accepts the last request to a repository, whose branch lies in another or in the same.
func (a arena) merge(repository, from string) {
	pulls := a.Project(repository).Pulls
	last := &pulls[len(pulls)-1]
	last.State = "merged"
	_, branch, _ := strings.Cut(last.Head, ":")
	a.Git(a.t, from, `git -C "$BARE" push -qf `+a.GitFolder(repository)+" "+branch+":main")
}

func TestStatusOfPullRequests(t *testing.T) {
	a := newPullArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own)

	o := publish.StatusOptions{Description: a.alone(own), Keys: map[string][]string{"openpgp": {a.publicKey}}}
	a.expectStatus(o, "scoop unchecked", "winget unchecked", "waits for "+a.URL, "inqlude ok", ".manifest.asc", "!error")

	a.merge("example/bucket", "example/bucket")
	a.merge("microsoft/pkgs", "example/pkgs")
	a.expectStatus(o, "scoop ok", "winget ok", "!unchecked", "!error")

	a.Commit(t, "microsoft/pkgs", "manifests/e/Example/Hello/1.2.3/Example.Hello.yaml", "other")
	a.Commit(t, "example/data", "hello/hello.2026-12-21.manifest.asc", "other")
	a.expectStatus(o, "winget changed", "inqlude changed hello/hello.2026-12-21.manifest.asc")
}
