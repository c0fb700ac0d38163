package publish_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/testdata/fixture"
)

const reason = "It loses settings."

// expectWithdraw is [arena.expect] for a withdrawal. Without Undo, it fills the reason in.
func (a arena) expectWithdraw(o publish.WithdrawOptions, texts ...string) {
	a.t.Helper()
	if !o.Undo && o.Reason == "" {
		o.Reason = reason
	}

	a.Settle()
	report, err := publish.Withdraw(a.t.Context(), o)
	a.Settle()
	a.expectIn("fallback "+report.Fallback+"\n"+reportLines(&report.Report, err), texts...)
}

func (a arena) formula() string {
	return a.Git(a.t, "example/tap", `git -C "$BARE" show main:Formula/hello.rb`)
}

func TestWithdrawAndUndo(t *testing.T) {
	a := newKeepingArena(t)
	a.mustPublish(a.tagged("1.2.2"))
	oldFormula := a.formula()
	bad := a.tagged("1.2.3")
	a.mustPublish(bad)
	before := a.state() + a.formula()

	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "v1.2.3", DryRun: true}
	status := publish.StatusOptions{Description: o.Description}
	a.expectWithdraw(o, "fallback 1.2.2", "release planned v1.2.3", "release planned latest", "homebrew planned",
		"cargo-prebuilt planned", "!error")
	if a.state()+a.formula() != before {
		t.Fatal("the dry run has changed something")
	}

	o.DryRun = false
	a.expectWithdraw(o, "release sent v1.2.3", "homebrew sent", "pypi manual hello 1.2.3", "!error")
	a.expectPointers("1.2.2")
	if page := a.page(); !page.IsPrerelease || !strings.HasPrefix(page.Notes, "**Withdrawn:** "+reason) {
		t.Errorf("the page is a pre-release: %t, and says\n%s", page.IsPrerelease, page.Notes)
	}
	if a.formula() != oldFormula {
		t.Errorf("the tap has\n%s", a.formula())
	}

	a.expectWithdraw(o, "! sent ", "!error")
	a.expectStatus(status, "version 1.2.2", "pypi unchecked hello 1.2.3", "!error")
	status.Version = "1.2.3"
	a.expectStatus(status, "is withdrawn: "+reason, "release ok downloads.md", "!error", "!warning")

	for _, only := range []string{"release", "homebrew", "pypi", "cargo-prebuilt"} {
		a.options.Only = []string{only}
		a.expect(bad, "error withdrawn: hello 1.2.3 is withdrawn: "+reason, "! sent ")
	}

	for name, fields := range a.Wheels {
		if strings.Contains(name, "1.2.3") {
			fields.Set("yanked", "")
		}
	}
	a.expectWithdraw(o, "pypi present", "!manual")

	o.Undo = true
	a.expectWithdraw(o, "fallback 1.2.3", "release sent v1.2.3", "is still yanked", "!error")
	if after := a.state() + a.formula(); after != before {
		t.Errorf("before it was\n%s\nand now it is\n%s", before, after)
	}
	a.expectWithdraw(o, "! sent ", "!error")
}

func TestALowerFixBecomesTheNewest(t *testing.T) {
	for _, earlier := range []string{"1.0.0", ""} {
		a := newKeepingArena(t)
		if earlier != "" {
			a.mustPublish(a.tagged(earlier))
		}
		bad := a.tagged("2.0.0")
		a.mustPublish(bad)

		o := publish.WithdrawOptions{Description: a.alone(bad), Version: "2.0.0"}
		if earlier == "" {
			a.expectWithdraw(o, "fallback \n", "homebrew manual", "cargo-prebuilt manual", "!error")
		} else {
			a.expectWithdraw(o, "!error")
		}
		a.expectStatus(publish.StatusOptions{Description: o.Description}, "!error")

		// The fix is emitted into the folder that has held the withdrawn release.
		dist := filepath.Join(filepath.Dir(bad), "dist")
		for _, ending := range []string{"-linux-amd64.tar", "-windows-amd64.zip"} {
			fixture.Must(t, os.Rename(filepath.Join(dist, "hello-2.0.0"+ending), filepath.Join(dist, "hello-1.2.3"+ending)))
		}
		_, err := emit.Run(t.Context(), emit.Options{Description: bad, Version: "1.2.3"})
		fixture.Must(t, err)

		a.options.Version = "1.2.3"
		a.expect(bad, "!error", "!stays")
		a.expectPointers("1.2.3")
		a.expectStatus(publish.StatusOptions{Description: o.Description}, "version 1.2.3", "!error")
	}
}

func TestATapGoesToTheHighestThatItHasHad(t *testing.T) {
	a := newKeepingArena(t)
	fix := a.tagged("1.2.4")
	a.mustPublish(a.tagged("1.2.3"), a.tagged("1.3.0"), fix)

	o := publish.WithdrawOptions{Description: a.alone(fix), Version: "1.3.0"}
	a.expectWithdraw(o, "fallback 1.2.4", "homebrew sent", "relgen publish --version 1.2.4 --only homebrew", "!error")
	if got := a.formulaVersion(); got != "1.2.3" {
		t.Errorf("the tap is at %s", got)
	}
	a.expectStatus(publish.StatusOptions{Description: o.Description}, "homebrew unchecked", "!error")

	a.mustPublish(fix)
	a.expectPointers("1.2.4")
}

func TestWithdrawingAnOlderReleaseMovesNothing(t *testing.T) {
	a := newKeepingArena(t)
	old := a.tagged("1.2.3")
	a.mustPublish(old, a.tagged("1.3.0"), a.tagged("1.4.0-rc.1"))

	for _, version := range []string{"1.2.3", "1.4.0-rc.1"} {
		o := publish.WithdrawOptions{Description: a.alone(old), Version: version}
		a.expectWithdraw(o, "release sent v"+version, "!homebrew sent", "!error")
		o.Reason = "Another"
		a.expectWithdraw(o, "keeps its reason: "+reason, "! sent ")
		a.expectWithdraw(publish.WithdrawOptions{Description: o.Description, Version: version, Undo: true}, "!error")
		a.expectPointers("1.3.0")
	}

	if a.page().IsPrerelease || !a.Project("example/hello").Release("v1.4.0-rc.1").IsPrerelease {
		t.Error("a page has not got its own mark back")
	}
}

func TestAReleaseWhosePageWasDeletedCanBeWithdrawn(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	project := a.Project("example/hello")
	project.Releases = project.Releases[:1]

	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}
	a.expectWithdraw(o, "has no release page", "homebrew sent", "!error")
	a.expectPointers("1.2.2")
	a.expectStatus(publish.StatusOptions{Description: o.Description}, "!error")

	o.Version = "9.9.9"
	a.expectWithdraw(o, "error no-version", "! sent ")
}

func TestWithdrawOnGitLab(t *testing.T) {
	a := newArena(t, "gitlab", pageKeys)
	bad := a.tagged("1.3.0")
	a.mustPublish(a.tagged("1.2.2"), bad)

	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.3.0"}
	a.expectWithdraw(o, "release sent latest", "!error")
	a.expectLatest("1.2.2")
	a.expect(bad, "error withdrawn")

	a.expect(a.tagged("1.2.3"), "!stays", "!error")
	a.expectLatest("1.2.3")
	a.expectStatus(publish.StatusOptions{Description: o.Description}, "version 1.2.3", "!error")

	o.Undo = true
	a.expectWithdraw(o, "!error")
	a.expectLatest("1.3.0")
}

func TestWithdrawThroughPullRequests(t *testing.T) {
	a := newPullArena(t)
	a.mustPublish(a.tagged("1.2.2"))
	a.merge("example/bucket", "example/bucket")
	bad := a.tagged("1.2.3")
	a.mustPublish(bad)

	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}
	a.expectWithdraw(o, "winget manual", "scoop manual", "pull/2 would still bring the wrong version", "! sent bucket", "!error")

	a.merge("example/bucket", "example/bucket")
	a.merge("microsoft/pkgs", "example/pkgs")
	a.expectWithdraw(o, "scoop sent bucket/hello.json", "pull/3 is merged", "remove manifests/e/Example/Hello/1.2.3 at", "!error")
	a.expectWithdraw(o, "! sent ", "!error")

	status := publish.StatusOptions{Description: o.Description, Only: []string{"scoop"}}
	a.expectStatus(status, "scoop unchecked", "!error")
	a.merge("example/bucket", "example/bucket")
	a.expectStatus(status, "scoop ok", "!error")
}

func TestWithdrawBelievesOnlyWhatItSees(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPatch {
			fmt.Fprint(w, "{}")
		} else {
			next.ServeHTTP(w, r)
		}
	})

	// Nothing moves that the page does not remember.
	a.expectWithdraw(publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}, "does not show it", "! sent ")
	a.expectPointers("1.2.3")
}

func TestThePageItselfRefusesAWithdrawnRelease(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	a.expectWithdraw(publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}, "!error")

	var failOnce sync.Once
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		failOnce.Do(func() { next = http.NotFoundHandler() })
		next.ServeHTTP(w, r)
	})
	a.expect(bad, "error withdrawn", "! sent ")
}

// stoppedAt runs a withdrawal, and ends it once its nth request that writes has arrived. It reports whether there was
// such a request.
func (a arena) stoppedAt(n int, o publish.WithdrawOptions) bool {
	ctx, stop := context.WithCancel(a.t.Context())
	defer stop()

	var mu sync.Mutex
	isNth := forgetest.Nth(n)
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() != nil {
			return
		}

		next.ServeHTTP(w, r)
		if isWrite := r.Method != http.MethodGet && !strings.HasSuffix(r.URL.Path, "upload-pack"); isWrite && isNth(r) {
			stop()
		}
	})
	defer a.Intercept(nil)

	_, _ = publish.Withdraw(ctx, o) // the next run is what counts

	return ctx.Err() != nil
}

func TestWithdrawGoesOnAfterAStopAtEachWrite(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	withdraw := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3", Reason: reason}
	undo := publish.WithdrawOptions{Description: withdraw.Description, Version: "1.2.3", Undo: true}
	published := a.state()

	for n := 1; ; n++ {
		wasStopped := a.stoppedAt(n, withdraw)
		a.expectWithdraw(withdraw, "!error")
		a.expectPointers("1.2.2")

		a.stoppedAt(n, undo)
		a.expectWithdraw(undo, "!error")
		a.expectPointers("1.2.3")
		if a.state() != published {
			t.Fatalf("after a stop at write %d, the services hold\n%s\nwant\n%s", n, a.state(), published)
		}

		if !wasStopped {
			if n < 5 {
				t.Errorf("the run has only %d writes", n)
			}

			return
		}
	}
}

func TestWithdrawRefusesAnotherProductsTag(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own)

	o := publish.WithdrawOptions{Description: a.alone(own), Version: "agent/v1.2.3"}
	a.expectWithdraw(o, "error no-version: agent/v1.2.3 is not the tag of hello 1.2.3", "! sent ")
	a.expectStatus(publish.StatusOptions{Description: o.Description, Version: o.Version}, "error no-version")
}

func TestWithdrawLeavesAnotherProductsPage(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.2")
	a.mustPublish(own)
	a.options.Only = []string{"release"}
	a.mustPublish(a.tagged("1.2.3"))
	for _, asset := range a.page().Assets {
		asset.Name = strings.Replace(asset.Name, "hello-", "hello-agent-", 1)
	}

	o := publish.WithdrawOptions{Description: a.alone(own), Version: "1.2.3"}
	a.expectWithdraw(o, "! sent ")
	a.expectStatus(publish.StatusOptions{Description: o.Description, Only: []string{"homebrew"}}, "version 1.2.2", "!error")
}

func TestWithdrawFollowsAFormulaThatHasMoved(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	a.Git(t, "example/tap", `git clone -q "$BARE" .; mkdir Formula/h; git mv Formula/hello.rb Formula/h/
		git commit -qm move; git push -q origin HEAD`)

	a.expectWithdraw(publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}, "homebrew sent", "!error")
	a.expectIn(a.Git(t, "example/tap", `git -C "$BARE" show main:Formula/h/hello.rb`), "1.2.2", "!1.2.3")
}

func TestWithdrawWithoutThePageSaysSo(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)

	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3", Only: []string{"homebrew"}}
	a.expectWithdraw(o, "homebrew sent", "the page is not marked", "!error")
}

func TestWithdrawNeedsNoSoundRecord(t *testing.T) {
	for title, damage := range map[string]func(string) string{
		"it is no JSON":            func(string) string { return "junk" },
		"it names another formula": func(s string) string { return strings.ReplaceAll(s, "hello.rb", "other.rb") },
		"it is of another release": func(s string) string { return strings.ReplaceAll(s, "1.2.3", "1.2.2") },
	} {
		t.Run(title, func(t *testing.T) {
			a := newKeepingArena(t)
			bad := a.tagged("1.2.3")
			a.mustPublish(a.tagged("1.2.2"), bad)
			asset := a.page().Asset(recordName)
			a.replaceContent(asset, damage(string(fixture.Read(t, asset.Path))))

			o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}
			a.expectWithdraw(o, "release sent v1.2.3", "homebrew sent Formula/hello.rb", "!error")
			a.expectPointers("1.2.2")
		})
	}
}

func TestAPageMarkedByHandCanBeWithdrawn(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	a.page().IsPrerelease = true

	a.expectWithdraw(publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}, "homebrew sent", "!error")
	a.expectPointers("1.2.2")
}

// refuse makes the servers answer some requests with a status.
func (a arena) refuse(status int, isRefused func(*http.Request) bool) {
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if isRefused(r) {
			w.Header().Set("Retry-After", "86400")
			http.Error(w, "no", status)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

func TestAnUndoThatFailsLeavesThePageMarked(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}
	a.expectWithdraw(o, "!error")

	a.refuse(http.StatusForbidden, func(r *http.Request) bool { return strings.Contains(r.RequestURI, "receive-pack") })
	o.Undo = true
	a.expectWithdraw(o, "error", "!release sent")
	a.expectIn(a.page().Notes, "**Withdrawn:**")
}

func TestNoPointerMovesWhileTheHostCannotSayWhatIsWithdrawn(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"), bad)
	a.expectWithdraw(publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3"}, "!error")

	a.refuse(http.StatusServiceUnavailable, func(r *http.Request) bool {
		return strings.HasSuffix(r.URL.Path, "/example/hello/releases")
	})
	a.options.Only = []string{"homebrew", "cargo-prebuilt"}
	a.expect(bad, "does not say which releases are withdrawn", "! sent ")
	a.expectPointers("1.2.2")
}

func TestPublishNoticesAWithdrawalThatOvertakesIt(t *testing.T) {
	a := newKeepingArena(t)
	bad := a.tagged("1.2.3")
	a.mustPublish(a.tagged("1.2.2"))
	o := publish.WithdrawOptions{Description: a.alone(bad), Version: "1.2.3", Reason: reason, Only: []string{"release"}}

	a.options.Only = []string{"release"}
	a.mustPublish(bad)
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "receive-pack") {
			if _, err := publish.Withdraw(t.Context(), o); err != nil {
				t.Error(err)
			}
		}
		next.ServeHTTP(w, r)
	})

	a.options.Only = []string{"homebrew"}
	a.expect(bad, "homebrew sent", "error withdrawn: hello 1.2.3 was withdrawn while this run sent it")
}

func TestAWithdrawalAfterAnUndoGetsANewPullRequest(t *testing.T) {
	a := newPullArena(t)
	a.options.Only = []string{"release", "scoop"}
	bad := a.tagged("1.2.3")
	for _, description := range []string{a.tagged("1.2.2"), bad} {
		a.mustPublish(description)
		a.merge("example/bucket", "example/bucket")
	}

	status := publish.StatusOptions{Description: a.alone(bad), Only: a.options.Only}
	for _, isUndo := range []bool{false, true, false} {
		o := publish.WithdrawOptions{Description: status.Description, Version: "1.2.3", Undo: isUndo, Only: status.Only}
		a.expectWithdraw(o, "scoop sent bucket/hello.json", "!error")
		a.expectStatus(status, "scoop unchecked", "!error")
		a.merge("example/bucket", "example/bucket")
		a.expectStatus(status, "scoop ok", "!error")
	}
}

func TestStatusSaysThatAnotherProductIsTheLatest(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.2")
	a.mustPublish(own)
	a.options.Only = []string{"release"}
	a.mustPublish(a.tagged("1.2.3"))
	other := a.page()
	other.Assets = nil
	other.Tag = "sdk/v3.0.0"
	a.Project("example/hello").Latest = other.Tag

	a.expectStatus(publish.StatusOptions{Description: a.alone(own)}, "release unchecked latest", "is at sdk/v3.0.0", "!error")
}

func TestStatusRefusesTheRecordOfAnotherTag(t *testing.T) {
	a := newKeepingArena(t)
	own := a.tagged("1.2.3")
	a.mustPublish(own)
	asset := a.page().Asset(recordName)
	a.replaceContent(asset, strings.ReplaceAll(string(fixture.Read(t, asset.Path)), `"v1.2.3"`, `"agent/v1.2.3"`))

	a.expectStatus(publish.StatusOptions{Description: a.alone(own)}, "it is the record of another tag")
}
