package web

import (
	"bufio"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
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

// serveWith answers each connection with a function, which may go on until the client hangs up.
func serveWith(t *testing.T, answer func(w io.Writer)) {
	transport.DialContext = func(context.Context, string, string) (net.Conn, error) {
		client, server := net.Pipe()
		go func() {
			defer func() { _ = server.Close() }()
			if _, err := http.ReadRequest(bufio.NewReader(server)); err == nil {
				answer(server)
			}
		}()

		return client, nil
	}
	t.Cleanup(func() { transport.DialContext = nil })
}

// withoutEnd writes a success, and then a piece after each pause.
func withoutEnd(piece string, pause time.Duration) func(io.Writer) {
	return func(w io.Writer) {
		_, err := io.WriteString(w, "HTTP/1.0 200 OK\r\n\r\n")
		for ; err == nil; time.Sleep(pause) {
			_, err = io.WriteString(w, piece)
		}
	}
}

func TestACallHasADeadline(t *testing.T) {
	serveWith(t, withoutEnd(" ", 20*time.Second))

	synctest.Test(t, func(t *testing.T) {
		_, err := Client{}.Find(t.Context(), "http://127.0.0.1/release", &struct{}{})
		fixture.MustFail(t, err, "the server's answer does not end in time (tried 2 times)")
		time.Sleep(time.Minute) // on the test's own clock, until the server has ended
	})
}

func TestAnAnswerHasASize(t *testing.T) {
	serveWith(t, withoutEnd(strings.Repeat(" ", 1<<16), 0))

	sum, err := Client{}.Hash(t.Context(), Request{URL: "http://127.0.0.1/file", Size: 3})
	if want := fmt.Sprintf("%x", sha256.Sum256([]byte("    "))); err != nil || sum != want {
		t.Errorf("got %s, %v", sum, err)
	}

	_, err = Client{}.Find(t.Context(), "http://127.0.0.1/release", &struct{}{})
	fixture.MustFail(t, err, "not what this service gives")
}

func TestAProxyThatRefusesIsNamed(t *testing.T) {
	serveWith(t, func(w io.Writer) { fmt.Fprint(w, "HTTP/1.0 403 Forbidden\r\n\r\n") })
	transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "127.0.0.1:3128", User: url.UserPassword("me", "hunter2")})
	defer func() { transport.Proxy = http.ProxyFromEnvironment }()

	err := Client{}.Get(t.Context(), Request{URL: "https://127.0.0.1:8443/release"})
	if want := "the proxy 127.0.0.1:3128 does not connect to 127.0.0.1:8443: 403 Forbidden\nhint: "; !strings.HasPrefix(fmt.Sprint(err), want) {
		t.Errorf("got %v", err)
	}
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
