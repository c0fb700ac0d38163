package pypi

import (
	"context"
	"encoding/json"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// listedFile is a file on a project's page of the simple API.
type listedFile struct {
	Name   string `json:"filename"`
	URL    string `json:"url"`
	Hashes struct {
		SHA256 string `json:"sha256"`
	} `json:"hashes"`
}

// list reads the project's files. A new project has none.
func (x *Index) list(ctx context.Context) ([]listedFile, error) {
	request := web.Request{URL: x.page, Accept: "application/vnd.pypi.simple.v1+json, text/html;q=0.1"}
	page, err := x.client(x.token).Text(ctx, request)
	if web.Status(err) == http.StatusNotFound {
		return nil, nil
	}

	var asJSON struct {
		Files []listedFile `json:"files"`
	}
	if err != nil || json.Unmarshal(page, &asJSON) == nil {
		return asJSON.Files, err
	}

	return linksOf(string(page)), nil
}

var link = regexp.MustCompile(`(?is)<a\s[^>]*?href\s*=\s*["']([^"']*)["'][^>]*>\s*([^<]*?)\s*</a`)

// linksOf reads the page of an index that answers only in HTML.
func linksOf(page string) (all []listedFile) {
	for _, m := range link.FindAllStringSubmatch(page, -1) {
		f := listedFile{Name: html.UnescapeString(m[2])}
		f.URL, f.Hashes.SHA256, _ = strings.Cut(html.UnescapeString(m[1]), "#sha256=")
		all = append(all, f)
	}

	return all
}

// isAmong reports whether a wheel is listed. Its name with other content is an error.
func (x *Index) isAmong(ctx context.Context, f job.File, listed []listedFile) (bool, error) {
	i := slices.IndexFunc(listed, func(other listedFile) bool { return other.Name == f.Name })
	if i < 0 {
		return false, nil
	}

	sum, err := x.hashOf(ctx, listed[i], f.Size)
	if err == nil && !strings.EqualFold(sum, f.SHA256) {
		err = job.Conflict(f.Name, x.page)
	}

	return err == nil, err
}

// hashOf downloads a file whose hash the index does not state.
func (x *Index) hashOf(ctx context.Context, f listedFile, size int64) (string, error) {
	if f.Hashes.SHA256 != "" {
		return f.Hashes.SHA256, nil
	}

	page, err := url.Parse(x.page)
	if err != nil {
		return "", err
	}

	address, err := page.Parse(f.URL)
	if err != nil {
		return "", err
	}

	return x.client(x.token).Hash(ctx, web.Request{URL: address.String(), Size: size})
}
