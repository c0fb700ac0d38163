// Package web makes the requests of a publication. It sends a token only to that token's own server,
// and tells passing faults from refusals.
//
// Start at [Client.Get] and [Client.Send]. body.go has what a request carries, and faults.go reads a
// refusal.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// Client talks to one service. The zero value sends no token.
type Client struct {
	Token token.Token
	// Header and Value carry the token to the Servers, and to no other.
	Header, Value string
	Servers       []string
	// Permission is what the token needs, as the service calls it.
	Permission string
	Meter      *work.Meter
}

// Request is one call of a service.
type Request struct {
	Method, URL string // the default method is GET
	Accept      string
	Body        Body
	// Size is that of the file which the answer should hold. It is zero for an answer of an API.
	Size int64
	// IsDownload follows redirects, which then get no token.
	IsDownload bool
	// Read, if not nil, takes a successful answer. A repeat of the request calls it again.
	Read func(*http.Response) error
}

const (
	// patience is how long a server may neither take nor give a byte, and how long a call without a file may take.
	patience = time.Minute
	// slowestRate is the number of bytes a second that a file must travel at, on average.
	slowestRate = 4 << 10
)

var (
	errSilent = errors.New("the server does not answer")
	errSlow   = errors.New("the server's answer does not end in time")
)

// Workers is how many transfers run at once.
const Workers = 8

var transport = &http.Transport{
	Proxy:                  http.ProxyFromEnvironment,
	OnProxyConnectResponse: proxyRefusal,
	DisableCompression:     true, // a hash is that of the bytes as they were stored
	MaxIdleConnsPerHost:    Workers,
	WriteBufferSize:        64 << 10,
}

// Get makes a request that changes nothing, and repeats it after a passing fault.
func (c Client) Get(ctx context.Context, r Request) error {
	return retry.Do(ctx, func() error { return c.Send(ctx, r) })
}

// Send makes a request once. A passing fault is marked for package retry.
func (c Client) Send(ctx context.Context, r Request) error {
	r.Method = cmp.Or(r.Method, http.MethodGet)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	// A server needs time to store a large file, after its last byte has come.
	const storedPerSecond = 20 << 20
	limit := patience + time.Duration(r.Body.size/storedPerSecond)*time.Second
	watchdog := time.AfterFunc(limit, func() { stop(errSilent) })
	defer watchdog.Stop()

	// It comes a moment after the watchdog's, so that silence is called by its name.
	deadline := time.AfterFunc(limit+time.Duration(1+(r.Body.size+r.Size)/slowestRate)*time.Second, func() { stop(errSlow) })
	defer deadline.Stop()

	request, err := c.prepare(ctx, r)
	if err != nil {
		return err
	}
	if request.Body != nil {
		request.Body = watched{ReadCloser: request.Body, onRead: func() { watchdog.Reset(limit) }}
	}

	response, err := (&http.Client{Transport: transport, CheckRedirect: c.redirectRule(r)}).Do(request)
	if err != nil {
		return c.networkFault(ctx, r, err)
	}
	defer response.Body.Close()

	response.Body = watched{ReadCloser: response.Body, onRead: func() { watchdog.Reset(limit) }}
	if response.StatusCode >= http.StatusMultipleChoices {
		return c.refusal(r, response)
	}
	if r.Read == nil {
		return nil
	}

	return c.readFault(ctx, r, r.Read(response))
}

func (c Client) prepare(ctx context.Context, r Request) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, r.Method, r.URL, nil)
	if err != nil {
		return nil, fmt.Errorf("%s is no web address", r)
	}

	request.Header.Set("User-Agent", "relgen")
	request.Header.Set("Accept", cmp.Or(r.Accept, "*/*"))
	switch isOwn := slices.ContainsFunc(c.Servers, func(server string) bool { return IsSameServer(server, r.URL) }); {
	case isOwn:
		request.Header.Set(c.Header, c.Value)
		err = token.CheckTransport(request.URL.Scheme + "://" + request.URL.Host)
	case r.Method != http.MethodGet && len(c.Servers) > 0:
		err = finding.Refused.New("%s: the service names another server, which does not get %s", r, c.Token).
			WithHint("write the repository's address as the server itself does")
	}
	if err != nil || r.Body.open == nil {
		return request, err
	}

	request.Header.Set("Content-Type", r.Body.contentType)
	request.ContentLength = r.Body.size
	if r.Body.size > 0 {
		request.Body, err = r.Body.open(ctx, c.Meter)
	}

	return request, err
}

// redirectRule lets only a download go on, and never with the token.
func (c Client) redirectRule(r Request) func(*http.Request, []*http.Request) error {
	const mostRedirects = 10

	return func(next *http.Request, before []*http.Request) error {
		if !r.IsDownload || len(before) > mostRedirects {
			return http.ErrUseLastResponse
		}

		next.Header.Del(c.Header)

		return nil
	}
}

// IsSameServer reports whether two addresses have the same scheme, name and port.
func IsSameServer(a, b string) bool {
	first, errFirst := url.Parse(a)
	second, errSecond := url.Parse(b)

	return errFirst == nil && errSecond == nil && first.Scheme == second.Scheme && strings.EqualFold(first.Host, second.Host)
}

// String names the request for a message. It leaves out the query, which may hold a secret.
func (r Request) String() string {
	address, _, _ := strings.Cut(r.URL, "?")

	return r.Method + " " + address
}

// watched tells of each read.
type watched struct {
	io.ReadCloser
	onRead func()
}

func (w watched) Read(p []byte) (int, error) {
	w.onRead()

	return w.ReadCloser.Read(p)
}
