package publish_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestARehearsalNeedsAllButTheTag(t *testing.T) {
	a := newPointerArena(t)
	a.keys = strings.Replace(pointerKeys, "release: {", "release: {commits: , ", 1)
	next := a.emit("1.4.0", "")
	fixture.Run(t, a.tagClone(next, "Greet twice"), nil, "git", "tag", "-d", "v1.2.3")
	a.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method != http.MethodGet && !strings.HasSuffix(r.URL.Path, "/git-upload-pack") {
			t.Errorf("%s %s is no read", r.Method, r.URL)
		}
		next.ServeHTTP(w, r)
	})

	a.options.DryRun = true
	a.expect(next.first, "error no-tag")

	a.options.DryRun = false
	a.options.Rehearse = true
	a.expect(next.first, "release planned v1.4.0", "homebrew planned", "!error")
	if report, _ := a.publish(next.first); !strings.Contains(report.Notes, "Greet twice") {
		t.Errorf("the notes are %q", report.Notes)
	}

	t.Setenv("FIRST_TOKEN", "one-that-has-expired")
	a.expect(next.first, "error refused: release:", "error refused: homebrew:")
}

func TestARehearsalDoesNotWaitForAnotherUploader(t *testing.T) {
	a := newPointerArena(t)
	a.keys = "formats: homebrew\npublish: {homebrew: {repository: URL/example/tap, TOKEN}}"
	next := a.emit("1.4.0", "")

	a.options.DryRun = true
	a.expect(next.first, "error dead-link")

	a.options.Rehearse = true
	a.expect(next.first, "homebrew planned", "!error", "!could not be downloaded")
}
