package order

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestAFileThatWasJustUploadedGetsTimeToAppear(t *testing.T) {
	t.Parallel()

	var wasAsked atomic.Bool
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if wasAsked.Swap(true) {
			fmt.Fprint(w, archiveContent)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(mirror.Close)

	w, targets := newTargets(t, []fake{{name: "tap", linksTo: "mirror"}, {name: "page", takesAssets: true}})
	targets[0].Files[0].Links[0].URL = mirror.URL + "/archive"
	o := New(targets)
	if !o.Plan(t.Context()) {
		t.Fatal(o.Errors())
	}

	o.Send(t.Context())
	fixture.Must(t, o.Errors())
	expectSent(t, w.sent, "page tap")
}

func TestAFileThatThisRunDoesNotUploadIsNotWaitedFor(t *testing.T) {
	w, targets := newTargets(t, []fake{{name: "tap", linksTo: "nowhere"}})
	o := New(targets)

	o.Plan(t.Context())
	fixture.MustFail(t, o.Errors(), "it links to a file that users cannot download")
	if w.fetches != 1 {
		t.Errorf("the link was fetched %d times", w.fetches)
	}
}
