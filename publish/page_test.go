package publish_test

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/testdata/fixture"
)

const recordName = "hello-1.2.3.json"

// said returns a run's steps and findings as lines of text.
func (a arena) said(description string) string {
	a.t.Helper()
	a.Settle()
	report, err := a.publish(description)
	a.Settle()

	return reportLines(report, err)
}

func reportLines(report *publish.Report, err error) string {
	var lines []string
	for _, s := range report.Steps {
		lines = append(lines, fmt.Sprint(s.Destination, " ", s.Action, " ", s.Item))
	}

	return strings.Join(lines, "\n") + "\n" + findingLines(append(report.Findings, build.Findings(err)...))
}

func findingLines(findings []build.Finding) (lines string) {
	for _, f := range findings {
		lines += fmt.Sprint(f.Level, " ", f.Code, ": ", f.Message, " ", f.Hint, "\n")
	}

	return lines
}

// expect publishes. Each text must be among what the run says, or with a leading "!" must not.
func (a arena) expect(description string, texts ...string) {
	a.t.Helper()
	a.expectIn(a.said(description), texts...)
}

func (a arena) expectIn(said string, texts ...string) {
	a.t.Helper()
	for _, text := range texts {
		text, isUnwanted := strings.CutPrefix(text, "!")
		if strings.Contains(said, text) == isUnwanted {
			a.t.Fatalf("%q is unwanted: %t, in\n%s", text, isUnwanted, said)
		}
	}
}

func (a arena) page() *forgetest.Release { return a.Project("example/hello").Release("v1.2.3") }

func (a arena) removeAssets(prefix string) {
	a.page().Assets = slices.DeleteFunc(a.page().Assets, func(f *forgetest.Asset) bool { return strings.HasPrefix(f.Name, prefix) })
}

func inDist(f folder, name string) string { return filepath.Join(filepath.Dir(f.first), "dist", name) }

func TestTheRecordGoesUpWithTheAssets(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	a.expect(own.first, " sent "+recordName+"\n", " sent "+recordName+".asc\n")
	if !slices.Equal(fixture.Read(t, a.page().Asset(recordName).Path), fixture.Read(t, inDist(own, ".relgen/"+recordName))) {
		t.Error("the page has another record")
	}

	// A channel is added later. The assets are the same, so the public record stays.
	a.keys = strings.Replace(pageKeys, "downloads", "downloads, cargo-prebuilt", 1)
	before := a.state()
	a.expect(a.emit("1.2.3", "").first, "note unrecorded: release: the public record stays", "! sent ", "!error")
	if a.state() != before {
		t.Errorf("the page has become\n%s", a.state())
	}

	// It states a file that is not there, so it is another build's.
	a.keys = "formats: downloads\npublish: {release: {TOKEN}}"
	a.removeAssets("hello-1.2.3-SHA-256.txt")
	a.removeAssets("downloads.md")
	a.expect(a.emit("1.2.3", "").first, "conflict: release: "+recordName+" is already at", "! sent ")
}

func TestAReleaseWithoutItsRecordIsComplete(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	a.mustPublish(own.first)

	a.removeAssets(recordName)
	a.expect(own.first, "skipped "+recordName, "is complete without it", "! sent ", "!error")

	a.removeAssets("downloads.md")
	a.expect(own.first, " sent "+recordName+"\n", " sent downloads.md")

	// Its signature shows that it was there.
	a.page().Assets = slices.DeleteFunc(a.page().Assets, func(f *forgetest.Asset) bool { return f.Name == recordName })
	a.expect(own.first, " sent "+recordName+"\n", "!error")
}

func TestWhenTheRecordCannotGoUp(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	a.expect(a.emit("1.2.3", "", recordName+" text").first, "not uploaded, since an asset has its name", "!error")
	if got := string(fixture.Read(t, a.page().Asset(recordName).Path)); got != "text\n" {
		t.Errorf("the asset is %s", got)
	}

	a.empty()
	a.On(`POST .*name=.*\.json`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		const words = "This file cannot be uploaded or modified due to a forbidden file extension or type."
		http.Error(w, `{"message":"`+words+`"}`, http.StatusBadRequest)
	})
	a.expect(a.emit("1.2.3", "").first, "takes no such file", "skipped "+recordName+".asc", " sent v1.2.3", "!error")

	a.empty()
	a.keys = "download_url: URL/private?key=secret\nformats: homebrew\npublish: {release: {TOKEN}}"
	a.expect(a.emit("1.2.3", "").first, "a query that no asset shows", "!"+recordName, "!error")
}

func TestAPageThatSomeoneElseHasMade(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, pageKeys)
		own := a.emit("1.2.3", "")
		for text, want := range map[string]string{"Theirs": "Theirs", " ": string(fixture.Read(t, inDist(own, "downloads.md")))} {
			a.empty()
			a.Project("example/hello").Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3", Notes: text}}

			a.expect(own.first, "!error", "!warning")
			if a.page().Notes != want {
				t.Errorf("on %s, %q has become %q", host, text, a.page().Notes)
			}
		}
	}
}

func TestAPageWithTheOtherMark(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	project := a.Project("example/hello")
	project.Tags = append(project.Tags, "v1.3.0-rc.1")
	project.Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3", IsPrerelease: true}, {ID: 1001, Tag: "v1.3.0-rc.1"}}

	a.expect(a.emit("1.2.3", "").first, "warning other-mark", "marked as a pre-release, and 1.2.3 is a full release")
	a.expect(a.emit("1.3.0-rc.1", "").first, "warning other-mark", "marked as a full release")
}

func TestEachJobOfAMatrixPublishesItsOwn(t *testing.T) {
	a := newArena(t, "github", "formats: [checksums, downloads]\npublish: {release: {draft: true, TOKEN}}")

	a.expect(a.emit("1.2.3", "", "hello-1.2.3-first.txt text", "first.txt text").first, "!warning")
	a.expect(a.emit("1.2.3", "", "second.txt text").first,
		"the draft also holds first.txt and hello-1.2.3-first.txt,", "gather all builds in one dist first")

	last := a.emit("1.2.3", "")
	a.expect(last.first, "holds hello-1.2.3-first.txt and second.txt,")
	if a.page().Notes != string(fixture.Read(t, inDist(last, "downloads.md"))) {
		t.Errorf("the draft's text is still %s", a.page().Notes)
	}
}

func TestARunMendsALatestThatIsBehindItsRelease(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, pageKeys)
		older, newer := a.emit("1.2.3", ""), a.emit("1.3.0", "")
		a.mustPublish(older.first, newer.first)
		project := a.Project("example/hello")

		project.Latest = "v1.2.3"
		a.page().Date = project.Release("v1.3.0").Date.Add(time.Minute)

		// The owner may have chosen that, so the lower release's run leaves it.
		a.expect(older.first, "1.2.3 stays the latest release, though there is 1.3.0", "! sent ", "!error")

		a.expect(newer.first, " sent latest", "!error")
		if project.Latest != "v1.3.0" {
			t.Errorf("on %s, the latest is %s", host, project.Latest)
		}

		// Another product's release keeps the mark.
		project.Releases = append(project.Releases, &forgetest.Release{ID: 1000, Tag: "agent/v1.0.0", Date: time.Now().Add(time.Hour)})
		project.Latest = "agent/v1.0.0"
		a.expect(newer.first, "! latest\n", "stays at agent/v1.0.0, which is another product's")
	}
}

func TestNoPreReleaseIsMadeTheLatest(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, pageKeys)
		older, newer := a.emit("1.2.2", ""), a.emit("1.2.3", "")
		a.keys = "prerelease: true\n" + pageKeys
		preview := a.emit("1.3.0", "")

		a.mustPublish(older.first, preview.first, newer.first, preview.first)
		if latest := a.Project("example/hello").Latest; latest == "v1.3.0" {
			t.Errorf("on %s, the latest is %s", host, latest)
		}
	}
}

func loginPage(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
	fmt.Fprint(w, "<html>Please log in</html>")
}

// swallow answers as a service would, and changes nothing.
func swallow(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, "{}") }

func TestNothingIsSentThatWasNotSeen(t *testing.T) {
	for _, c := range []struct{ host, keys, requests, item string }{
		{"github", pageKeys, `POST .*/releases$`, "v1.2.3"},
		{"github", pageKeys, `POST .*\.zip`, "hello-1.2.3-windows-amd64.zip"},
		{"github", pageKeys, `PATCH`, "v1.2.3"},
		{"gitlab", pageKeys, `PUT .*\.zip`, "hello-1.2.3-windows-amd64.zip"},
		{"gitlab", pageKeys, `POST`, "v1.2.3"},
		{"github", indexKeys, `POST .*name=hello$`, "stable-index/hello"},
	} {
		a := newArena(t, c.host, c.keys)
		own := a.emit("1.2.3", "")

		a.On(c.requests, loginPage)
		a.expect(own.first, "the answer is not what this service gives", "planned "+c.item+"\n")
	}

	a := newArena(t, "github", pageKeys)
	a.On(`PATCH`, swallow)
	a.expect(a.emit("1.2.3", "").first, "the request to make the release public, but does not show", "planned v1.2.3")
}

func TestTheBytesThatAreSentWereChecked(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	want := a.stateAfter(own.first)

	// The next version is emitted into the same folder, once the check is over.
	a.empty()
	next := sync.OnceFunc(func() {
		_, err := emit.Run(t.Context(), emit.Options{Description: own.first, Version: "1.3.0"})
		if err := cmp.Or(err, os.Remove(inDist(own, ".relgen/"+recordName))); err != nil {
			t.Error(err)
		}
	})
	a.Intercept(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		next()
		server.ServeHTTP(w, r)
	})
	a.expect(own.first, "!error")
	if a.state() != want {
		t.Errorf("got\n%s\nwant\n%s", a.state(), want)
	}
}

func TestAnArchiveThatChangesNeverBecomesAnAsset(t *testing.T) {
	const archive = "hello-1.2.3-linux-amd64.tar"
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	a.Project("example/hello").Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3"}}

	data := fixture.Read(t, inDist(own, archive))
	data[0] ^= 1
	damage := sync.OnceFunc(func() { fixture.Write(t, inDist(own, archive), data) })
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		damage()
		next.ServeHTTP(w, r)
	})

	a.expect(own.first, "error file-changed", "planned "+archive)
	if a.page().Asset(archive) != nil {
		t.Error("it is an asset")
	}
}

func TestAnUploadThatArrivesDamagedDoesNotStayPublic(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, pageKeys)
		own := a.emit("1.2.3", "")
		a.Project("example/hello").Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3", Notes: "Theirs"}}

		a.On(`^P.*\.zip`, forgetest.Once(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			r.Body = io.NopCloser(strings.NewReader(strings.Repeat("x", int(r.ContentLength))))
			next.ServeHTTP(w, r)
		}))
		a.expect(own.first, "!error")
		a.expect(own.first, "!error", "! sent ")
	}
}

func TestImmutableReleases(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	a.Project("example/hello").MakesImmutable = true
	a.expect(a.emit("1.2.3", "").first, " sent "+recordName, "!error")

	a.removeAssets("downloads.md")
	a.On(`^[^G]`, func(http.ResponseWriter, *http.Request, http.Handler) { t.Error("the plan has not refused it") })
	a.expect(a.emit("1.2.3", "").first, "is immutable")
}

func TestTheStableIndexIsNeverFrozen(t *testing.T) {
	a := newArena(t, "github", indexKeys)
	index := a.Project("example/index")
	index.MakesImmutable = true

	a.expect(a.emit("1.2.3", "").first, "has immutable releases, so stable-index would name this version for good")
	later := a.emit("1.3.0", "")
	a.expect(later.first, "has immutable releases", "! sent ")
	if len(index.Releases) != 1 {
		t.Fatalf("the index has %d releases", len(index.Releases))
	}

	// This is what the hint asks for.
	index.MakesImmutable = false
	index.Releases = append(index.Releases, &forgetest.Release{ID: 1000, Tag: "stable-index"})
	a.expect(later.first, " sent stable-index/hello", "!error")
}

func TestARepositoryWithMoreReleasesThanItsListShows(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	a.LongestList = 300
	project := a.Project("example/hello")
	for i := range 350 {
		project.Releases = append(project.Releases, &forgetest.Release{ID: int64(-1 - i), Tag: fmt.Sprint("v0.0.", i)})
	}

	a.expect(a.emit("1.2.3", "").first, " sent v1.2.3", "!error")
}

// GitHub may list a new draft late, so two runs can each fill their own.
func TestASecondDraftIsRemovedByItsOwnRun(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	want := a.stateAfter(own.first)

	a.empty()
	race := &forgetest.Interleaving{
		IsFirsts: forgetest.HasToken(forgetest.Token),
		IsTurn:   func(r *http.Request) bool { return r.Method == http.MethodPatch },
		Second:   func() { _, _ = a.publish(own.second) }, // the state tells
	}
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		isList := r.Method == http.MethodGet && strings.HasSuffix(r.URL.Path, "/releases")
		if isList && !race.IsFirsts(r) {
			fmt.Fprint(w, "[]")
		} else {
			race.Intercept(w, r, next)
		}
	})

	a.expect(own.first, "!error")
	if a.state() != want {
		t.Errorf("got\n%s\nwant\n%s", a.state(), want)
	}
}

func TestWhetherARepositoryIsPrivate(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, "formats: [homebrew, xpm]\npublish: {release: {TOKEN}, homebrew: {repository: URL/example/tap}, "+
			"xpm: {registry: URL/npm/}}")
		fixture.Need(t, "npm")
		a.AddGit(t, "example/tap")
		a.Project("example/hello").IsPrivate = true

		a.expect(a.emit("1.2.3", "").first,
			"homebrew sent", "xpm skipped", "private-link: homebrew: ", "private-link: xpm: it is held back", "!error")
	}
}

// afterThePlansLook runs a function once the plan has read the page.
func (a arena) afterThePlansLook(change func()) {
	a.On(`GET .*/git/ref/`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		change()
		next.ServeHTTP(w, r)
	})
}

func TestThePageChangesDuringThePlan(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	a.mustPublish(own.first)
	whole := a.state()

	a.page().IsDraft = true
	a.afterThePlansLook(func() { a.removeAssets("hello-1.2.3-linux") })
	a.expect(own.first, " sent hello-1.2.3-linux-amd64.tar\n", "!error")
	if a.state() != whole {
		t.Errorf("the page has become\n%s", a.state())
	}

	a.page().Notes = ""
	a.afterThePlansLook(func() { a.page().Notes = "Theirs" })
	a.expect(own.first, "!error")
	if a.page().Notes != "Theirs" {
		t.Errorf("the text has become %s", a.page().Notes)
	}
}

// emitPart builds only the archive of one processor.
func (a arena) emitPart(arch string) folder {
	a.t.Helper()
	part := a.emit("1.2.3", "")
	dist := inDist(part, "")
	fixture.Must(a.t, os.RemoveAll(dist))
	fixture.Dist(a.t, dist, "hello-1.2.3-linux-"+arch+".tar hello=linux/"+arch)

	_, err := emit.Run(a.t.Context(), emit.Options{Description: part.first})
	fixture.Must(a.t, err)

	return part
}

func TestTheJobsOfAMatrixPublishAtOnce(t *testing.T) {
	for keys, isPublic := range map[string]bool{
		"formats: checksums\npublish: {release: {draft: true, TOKEN}}": false,
		"formats: homebrew\npublish: {release: {TOKEN}}":               true,
	} {
		a := newArena(t, "github", keys)
		if isPublic {
			a.Project("example/hello").Releases = []*forgetest.Release{{ID: 1000, Tag: "v1.2.3", Notes: "Theirs"}}
		}

		first, second := a.emitPart("amd64"), a.emitPart("arm64")
		var secondErr error
		race := &forgetest.Interleaving{
			IsFirsts: forgetest.HasToken(forgetest.Token),
			IsTurn:   func(r *http.Request) bool { return strings.HasSuffix(r.RequestURI, "amd64.tar") },
			Second:   func() { _, secondErr = a.publish(second.second) },
		}
		a.Intercept(race.Intercept)

		said := a.said(first.first)
		if strings.Contains(said, "error") || secondErr != nil || strings.Contains(said, "gather all") == isPublic {
			t.Errorf("the second run ends with %v, and the first says\n%s", secondErr, said)
		}
		if !strings.Contains(a.state(), "amd64.tar ") || !strings.Contains(a.state(), "arm64.tar ") {
			t.Errorf("the page has become\n%s", a.state())
		}
	}
}

func TestARecordIsAllThatAFailedRunHasLeft(t *testing.T) {
	a := newArena(t, "gitlab", pageKeys)
	a.On(`PUT .*\.(tar|zip|txt|md)`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		http.Error(w, `{"message":"File is too large"}`, http.StatusBadRequest)
	})
	a.expect(a.emit("1.2.3", "one build").first, "File is too large")
	a.Intercept(nil)

	rebuilt := a.emit("1.2.3", "another build")
	a.expect(rebuilt.first, "/"+recordName+" is another build's record", "delete that file on GitLab")

	clear(a.Project("example/hello").Packages)
	a.expect(rebuilt.first, " sent v1.2.3", "!error")
}

func TestAnotherRunsUploadInProgressStays(t *testing.T) {
	a := newArena(t, "github", pageKeys)
	own := a.emit("1.2.3", "")
	a.mustPublish(own.first)
	theirs := a.page().Asset("downloads.md")
	a.page().Assets = slices.DeleteFunc(a.page().Assets, func(f *forgetest.Asset) bool { return f == theirs })

	// It begins during the plan, and ends as this run's own upload is refused.
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.Contains(r.URL.Path, "/git/ref/") {
			theirs.IsStarter = true
			a.page().Assets = append(a.page().Assets, theirs)
		}
		if r.Method == http.MethodPost {
			theirs.IsStarter = false
		}
		next.ServeHTTP(w, r)
	})

	a.expect(own.first, "present downloads.md\n", "!error")
	if a.page().Asset("downloads.md") != theirs {
		t.Errorf("the page has become\n%s", a.state())
	}
}
