package web

import (
	"context"
	"io"
	"net"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/relgen/relgen/testdata/fixture"
)

// silentServer takes a connection, and never answers.
func silentServer(ctx context.Context, _, _ string) (net.Conn, error) {
	client, server := net.Pipe()
	go func() {
		_, _ = io.Copy(io.Discard, server) // until the client hangs up
	}()

	return client, ctx.Err()
}

func TestASilentServerIsGivenUpOn(t *testing.T) {
	transport.DialContext = silentServer
	defer func() { transport.DialContext = nil }()

	synctest.Test(t, func(t *testing.T) {
		err := Client{}.Get(t.Context(), Request{URL: "http://127.0.0.1/list?secret=1"})
		fixture.MustFail(t, err, "GET http://127.0.0.1/list: the server does not answer (tried 6 times)")
	})
}

func TestAskedWait(t *testing.T) {
	for _, c := range []struct {
		status        int
		header, words string
		want          time.Duration
		isAsked       bool
	}{
		{status: 429, header: "7", want: 7 * time.Second, isAsked: true},
		{status: 503, header: "2", want: 2 * time.Second, isAsked: true},
		{status: 429, want: time.Minute, isAsked: true},
		{status: 403, words: "You have exceeded a secondary Rate Limit", want: time.Minute, isAsked: true},
		{status: 403, words: "Forbidden"},
		{status: 404, header: "1"},
	} {
		response := &http.Response{StatusCode: c.status, Header: http.Header{"Retry-After": {c.header}}}
		if wait, isAsked := askedWait(response, c.words); isAsked != c.isAsked || (isAsked && wait != c.want) {
			t.Errorf("%+v: got %s, %t", c, wait, isAsked)
		}
	}
}
