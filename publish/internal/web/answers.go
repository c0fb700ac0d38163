package web

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

// maxAnswer is far more than any list or page has.
const maxAnswer = 64 << 20

// Into returns a reader of answers that decodes JSON.
func Into(target any) func(*http.Response) error {
	return func(response *http.Response) error {
		data, err := whole(response)
		if err != nil {
			return err
		}

		return json.Unmarshal(data, target)
	}
}

// whole reads an answer that is no file of the release.
func whole(response *http.Response) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer+1))
	if len(data) > maxAnswer {
		return nil, ErrOtherAnswer
	}

	return data, err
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

// ListPage returns one page of a list, and the query of the next, which is empty after the last. Of the link to
// the next page it takes only the query, so the list cannot lead elsewhere.
func ListPage[T any](ctx context.Context, c Client, address, query string) (page []T, next string, err error) {
	read := func(response *http.Response) error {
		next = ""
		if m := nextPage.FindStringSubmatch(strings.Join(response.Header.Values("Link"), ",")); m != nil {
			next = m[1]
		}

		return Into(&page)(response)
	}
	if err := c.Get(ctx, Request{URL: address + "?" + query, Accept: jsonType, Read: read}); err != nil || len(page) == 0 {
		return nil, "", err
	}

	return page, next, nil
}

// List returns all pages of a list. GitHub ends one after 10,000 entries with a 422, which is its end here too.
func List[T any](ctx context.Context, c Client, address, query string) ([]T, error) {
	const mostPages = 1000

	var all []T
	for range mostPages {
		page, next, err := ListPage[T](ctx, c, address, query)
		if Status(err) == http.StatusUnprocessableEntity && len(all) > 0 {
			return all, nil
		}

		all = append(all, page...)
		if next == "" || err != nil {
			return all, err
		}
		query = next
	}

	return nil, finding.OverLimit.New("the list at %s has over %d pages", address, mostPages)
}

// Hash downloads a file, and returns its SHA-256. It stops one byte after the request's Size, so a longer answer
// has another hash, and an endless one ends.
func (c Client) Hash(ctx context.Context, r Request) (sum string, err error) {
	r.IsDownload = true
	r.Read = func(response *http.Response) (err error) {
		sum, err = c.hash(ctx, response.Body, r.Size)

		return err
	}
	err = c.Get(ctx, r)

	return sum, err
}

func (c Client) hash(ctx context.Context, content io.Reader, size int64) (string, error) {
	c.Meter.Expect(size)
	hash := sha256.New()
	_, err := io.Copy(hash, c.Meter.Reader(ctx, io.LimitReader(content, size+1)))

	return hex.EncodeToString(hash.Sum(nil)), err
}

// Serves reports whether an address serves a file of the request's Size and the given SHA-256. It is for a file
// that was compared in another way already. So if the answer states that size and begins with start, the rest is
// not downloaded.
func (c Client) Serves(ctx context.Context, r Request, start []byte, sum string) (isServed bool, err error) {
	r.IsDownload = true
	r.Read = func(response *http.Response) error {
		content := bufio.NewReaderSize(response.Body, len(start))
		begins, _ := content.Peek(len(start)) // an error comes again with the hash
		if response.ContentLength == r.Size && bytes.Equal(begins, start) {
			isServed = true

			return nil
		}

		served, err := c.hash(ctx, content, r.Size)
		isServed = served == sum

		return err
	}
	err = c.Get(ctx, r)

	return isServed, err
}

// Save downloads a file to a path. Like [Client.Hash], it stops one byte after the request's Size.
func (c Client) Save(ctx context.Context, r Request, path string) error {
	r.IsDownload = true
	r.Read = func(response *http.Response) error {
		file, err := os.Create(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, io.LimitReader(response.Body, r.Size+1))

		return errors.Join(err, file.Close())
	}

	return c.Get(ctx, r)
}

// Text downloads a small file.
func (c Client) Text(ctx context.Context, r Request) (data []byte, err error) {
	r.IsDownload = true
	r.Read = func(response *http.Response) (err error) {
		data, err = whole(response)

		return err
	}
	err = c.Get(ctx, r)

	return data, err
}
