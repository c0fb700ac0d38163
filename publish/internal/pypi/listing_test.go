package pypi

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestOnlyAListingCountsAsOne(t *testing.T) {
	for page, isOne := range map[string]bool{
		`{"files": []}`:                                    true,
		`<html><h1>Links for hello</h1></html>`:            true,
		`<html><title>hello</title><body></body></html>`:   true,
		`<p>Our files</p><a href="x">hello-1.0.tar.gz</a>`: true,
		`<html><a href="/login">Log in</a></html>`:         false,
		`<html><script src="login.js"></script></html>`:    false,
		`{}`: false,
		``:   false,
	} {
		server := jobtest.Server(t)
		server.On("GET /simple", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, page) })

		_, err := publish(t, server, wheel(t))
		if isOne {
			fixture.Must(t, err)
		} else {
			fixture.MustFail(t, err, "is no list of a project's files")
		}
	}
}

func TestAnotherIndexsFilesDoNotCount(t *testing.T) {
	other := jobtest.Server(t)
	own := wheel(t)
	_, err := publish(t, other, own)
	fixture.Must(t, err)

	for status, action := range map[int]string{http.StatusSeeOther: "sent ", http.StatusMovedPermanently: "present "} {
		server := jobtest.Server(t)
		server.On("GET /simple", func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			http.Redirect(w, r, other.URL+r.URL.Path, status)
		})

		log, err := publish(t, server, own)
		fixture.Must(t, err)
		jobtest.ExpectSteps(t, log, action+wheelName)
	}

	if !isFallback(http.StatusFound, "https://example.org/api/v4/projects/1/packages/pypi/simple/hello/") {
		t.Error("GitLab's redirect would be followed")
	}
}
