package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/retry"
)

// statusError is an answer that is no success.
type statusError struct {
	status  int
	words   string // the server's own
	message string
}

func (e statusError) Error() string { return e.message }

// Status returns the status of the answer that an error stands for, or 0.
func Status(err error) int {
	refused, _ := errors.AsType[statusError](err)

	return refused.status
}

// Words returns what the server has said in the answer that an error stands for. Unlike the error's text, they
// do not hold the request's address.
func Words(err error) string {
	refused, _ := errors.AsType[statusError](err)

	return refused.words
}

// refusal makes an error of an answer that is no success.
func (c Client) refusal(r Request, response *http.Response) error {
	words := c.ownWords(response)
	message := strings.TrimSuffix(fmt.Sprintf("%s: %s: %s", r, response.Status, words), ": ")
	err := statusError{status: response.StatusCode, words: words, message: c.Token.Hide(message)}

	if wait, isAsked := askedWait(response, words); isAsked {
		return retry.After(wait, err)
	}

	switch status := response.StatusCode; {
	case status >= http.StatusInternalServerError, status == http.StatusRequestTimeout:
		return retry.Later(err)
	case status < http.StatusBadRequest:
		return finding.Refused.New("%w", err).
			WithHint("no token follows a redirect; if the repository or the service has moved, write its new address")
	case c.Permission != "" && slices.Contains([]int{http.StatusUnauthorized, http.StatusForbidden, http.StatusNotFound}, status):
		return finding.Refused.New("%w", err).WithHint("%s must be valid, and needs %s", c.Token, c.Permission)
	}

	return finding.Refused.New("%w", err)
}

// ownWords returns the start of what a server says of its refusal. A web page says nothing of use.
func (c Client) ownWords(response *http.Response) string {
	const mostRead, mostShown = 64 << 10, 400
	data, _ := io.ReadAll(io.LimitReader(response.Body, mostRead)) // the status is enough
	words := []rune(text.OneLine(c.Token.Hide(reasonIn(data))))
	if len(words) > 0 && words[0] == '<' {
		return ""
	}

	return string(words[:min(len(words), mostShown)])
}

// askedWait reads how long a service wants to be left alone.
func askedWait(response *http.Response, words string) (wait time.Duration, isAsked bool) {
	header := response.Header
	isLimited := response.StatusCode == http.StatusTooManyRequests
	mayBeLimited := isLimited || response.StatusCode == http.StatusForbidden
	if !mayBeLimited && response.StatusCode < http.StatusInternalServerError {
		return 0, false
	}

	if seconds, err := strconv.ParseInt(header.Get("Retry-After"), 10, 32); err == nil {
		return time.Duration(seconds) * time.Second, true
	}
	if date, err := http.ParseTime(header.Get("Retry-After")); err == nil {
		return time.Until(date), true
	}

	reset, err := strconv.ParseInt(header.Get("X-RateLimit-Reset"), 10, 64)
	if err == nil && mayBeLimited && header.Get("X-RateLimit-Remaining") == "0" {
		return time.Until(time.Unix(reset+1, 0)), true
	}

	return time.Minute, isLimited || (mayBeLimited && strings.Contains(strings.ToLower(words), "rate limit"))
}

// networkFault makes an error of a request that got no whole answer. All such faults may pass, but for a
// bad certificate and an address that does not exist.
func (c Client) networkFault(ctx context.Context, r Request, err error) error {
	if own, isOwn := errors.AsType[*finding.Finding](err); isOwn {
		return own // relgen itself has ended the request, as for a file that has changed
	}
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err // the outer one repeats the address, with its query
	}
	err = cmp.Or(context.Cause(ctx), err)

	fault := errors.New(c.Token.Hide(fmt.Sprintf("%s: %v", r, err)))
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	lookup, isLookup := errors.AsType[*net.DNSError](err)
	if isUntrusted || (isLookup && lookup.IsNotFound) {
		return fault
	}
	if errors.Is(err, errSlow) {
		return retry.Slow(fault)
	}

	return retry.Later(fault)
}

// proxyRefusal names a proxy that does not connect to a server. Its login stays out of the message.
func proxyRefusal(_ context.Context, proxy *url.URL, connect *http.Request, response *http.Response) error {
	if response.StatusCode == http.StatusOK {
		return nil
	}

	const problem = "the proxy %s does not connect to %s: %s"
	if response.StatusCode >= http.StatusInternalServerError {
		return fmt.Errorf(problem, proxy.Host, connect.Host, response.Status)
	}

	return finding.Refused.New(problem, proxy.Host, connect.Host, response.Status).
		WithHint("check HTTPS_PROXY and its login, or name the server in NO_PROXY")
}

// readFault tells an answer that was cut short from one that is not the service's.
func (c Client) readFault(ctx context.Context, r Request, err error) error {
	_, isNotJSON := errors.AsType[*json.SyntaxError](err)
	_, hasOtherShape := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case err == nil:
		return nil
	case isNotJSON, hasOtherShape, errors.Is(err, ErrOtherAnswer):
		return finding.Refused.New("%s: %w", r, ErrOtherAnswer).
			WithHint(`check the address, "host" in the description, and whether a proxy wants a login`)
	}

	return c.networkFault(ctx, r, err)
}

// ErrOtherAnswer is for a [Request]'s Read, where the answer is a success and of the wrong kind.
var ErrOtherAnswer = errors.New("the answer is not what this service gives")
