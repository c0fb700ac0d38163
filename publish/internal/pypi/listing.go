package pypi

import (
	"context"
	"encoding/json"
	"html"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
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
	// Yanked is true, or the reason, for a file that installers pass over.
	Yanked json.RawMessage `json:"yanked"`
}

func (f listedFile) isYanked() bool {
	return !slices.Contains([]string{"", "false", "null"}, string(f.Yanked))
}

// list reads the project's files. A new project has none.
func (x *Index) list(ctx context.Context) ([]listedFile, error) {
	page, exists, err := x.readPage(ctx)
	if !exists || err != nil {
		return nil, err
	}

	var asJSON struct {
		Files []listedFile `json:"files"`
	}
	if json.Unmarshal(page, &asJSON) == nil && asJSON.Files != nil {
		return asJSON.Files, nil
	}

	if !isListing(string(page), x.Package()) {
		return nil, finding.Refused.New("GET %s: the answer is no list of a project's files", x.page).
			WithHint(`check "index" under publish.pypi, and whether a proxy answers in the server's place`)
	}

	return linksOf(string(page)), nil
}

// readPage fetches the project's page. Some indexes send pip on to PyPI for a project that they lack. What PyPI
// has under that name is not theirs, so it does not count.
func (x *Index) readPage(ctx context.Context) (page []byte, exists bool, err error) {
	const mostRead = 64 << 20

	isFromPyPI := false
	request := web.Request{URL: x.page, Accept: "application/vnd.pypi.simple.v1+json, text/html;q=0.1"}
	request.Read = func(response *http.Response) (err error) {
		isFromPyPI = web.IsSameServer(response.Request.URL.String(), publicIndex)
		page, err = io.ReadAll(io.LimitReader(response.Body, mostRead))

		return err
	}

	err = x.client(x.token).Get(ctx, request)
	status := web.Status(err)
	if isFallback(status, x.page) {
		return nil, false, nil
	}

	if hasMoved := status >= http.StatusMultipleChoices && status < http.StatusBadRequest; hasMoved {
		request.IsDownload = true
		err = x.client(x.token).Get(ctx, request)
		if isFromPyPI && !web.IsSameServer(x.upload, publicUpload) {
			return nil, false, nil
		}
	}
	if web.Status(err) == http.StatusNotFound {
		return nil, false, nil
	}

	return page, err == nil, err
}

// isFallback reports whether a status is the redirect by which pypiserver or GitLab says that it lacks a project.
func isFallback(status int, page string) bool {
	isGitLab := strings.Contains(page, "/api/v4/")

	return status == http.StatusSeeOther || (status == http.StatusFound && isGitLab)
}

var (
	listingsTitle = regexp.MustCompile(`(?i)links for|simple index|index of|directory listing|pypi:repository-version`)
	packageFile   = regexp.MustCompile(`\.(whl|tar\.gz|zip|egg)$`)
	activeElement = regexp.MustCompile(`(?i)<(form|script|iframe)|http-equiv=.?refresh`)
	markup        = regexp.MustCompile(`<[^>]*>`)
)

// isListing tells a project's page in HTML from another page, such as a proxy's login. It has a link to a package,
// or a title that indexes use, or it is blank.
func isListing(page, project string) bool {
	hasPackage := slices.ContainsFunc(linksOf(page), func(f listedFile) bool { return packageFile.MatchString(f.Name) })
	if hasPackage || listingsTitle.MatchString(page) {
		return true
	}

	words := strings.ReplaceAll(markup.ReplaceAllString(page, ""), project, "")

	return isPage(page) && strings.TrimSpace(words) == "" && !activeElement.MatchString(page)
}

func isPage(answer string) bool { return strings.HasPrefix(strings.TrimSpace(answer), "<") }

var link = regexp.MustCompile(`(?is)<a\s[^>]*?href\s*=\s*["']([^"']*)["'][^>]*>\s*([^<]*?)\s*</a`)

var yankedAttribute = regexp.MustCompile(`(?i)\sdata-yanked[\s=>]`)

// linksOf reads the page of an index that answers only in HTML.
func linksOf(page string) (all []listedFile) {
	for _, m := range link.FindAllStringSubmatch(page, -1) {
		f := listedFile{Name: html.UnescapeString(m[2])}
		f.URL, f.Hashes.SHA256, _ = strings.Cut(html.UnescapeString(m[1]), "#sha256=")
		if yankedAttribute.MatchString(m[0]) {
			f.Yanked = []byte("true")
		}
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
