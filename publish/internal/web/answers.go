package web

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"net/http"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

// maxAnswer is far more than any list or page has.
const maxAnswer = 64 << 20

// Into returns a reader of answers that decodes JSON.
func Into(target any) func(*http.Response) error {
	return func(response *http.Response) error {
		return json.NewDecoder(io.LimitReader(response.Body, maxAnswer)).Decode(target)
	}
}

// Call sends a value as JSON once, and decodes the answer into target, which may be nil.
func (c Client) Call(ctx context.Context, method, address string, value, target any) error {
	r := Request{Method: method, URL: address, Accept: jsonType, Body: JSON(value)}
	if target != nil {
		r.Read = Into(target)
	}

	return c.Send(ctx, r)
}

// Find decodes the JSON at an address into target. It reports false if there is nothing.
func (c Client) Find(ctx context.Context, address string, target any) (bool, error) {
	err := c.Get(ctx, Request{URL: address, Accept: jsonType, Read: Into(target)})
	if Status(err) == http.StatusNotFound {
		return false, nil
	}

	return err == nil, err
}

var nextPage = regexp.MustCompile(`<[^<>?]*\?([^<>]*)>[^,]*rel="?next"?`)

// List returns all pages of a list. Of the link to the next page it takes only the query, so the list
// cannot lead elsewhere.
func List[T any](ctx context.Context, c Client, address, query string) ([]T, error) {
	const mostPages = 1000

	var all []T
	for range mostPages {
		var page []T
		var next []string
		read := func(response *http.Response) error {
			next = nextPage.FindStringSubmatch(strings.Join(response.Header.Values("Link"), ","))

			return Into(&page)(response)
		}
		if err := c.Get(ctx, Request{URL: address + "?" + query, Accept: jsonType, Read: read}); err != nil {
			return nil, err
		}

		all = append(all, page...)
		if next == nil || len(page) == 0 {
			return all, nil
		}
		query = next[1]
	}

	return nil, finding.OverLimit.New("the list at %s has over %d pages", address, mostPages)
}

// Hash downloads a file, and returns its SHA-256.
func (c Client) Hash(ctx context.Context, r Request) (sum string, err error) {
	r.IsDownload = true
	r.Read = func(response *http.Response) error {
		hash := sha256.New()
		c.Meter.Expect(max(response.ContentLength, 0))
		_, err := io.Copy(hash, c.Meter.Reader(ctx, response.Body))
		sum = hex.EncodeToString(hash.Sum(nil))

		return err
	}
	err = c.Get(ctx, r)

	return sum, err
}

// Text downloads a small file.
func (c Client) Text(ctx context.Context, r Request) (data []byte, err error) {
	r.IsDownload = true
	r.Read = func(response *http.Response) (err error) {
		data, err = io.ReadAll(io.LimitReader(response.Body, maxAnswer))

		return err
	}
	err = c.Get(ctx, r)

	return data, err
}
