package main

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// forge is as much of GitHub's and GitLab's upload APIs as the pipelines use.
// It is also the proxy through which gh reaches github.localhost.
type forge struct {
	*httptest.Server
	t      *testing.T
	assets string // the folder of all that arrived

	mu     sync.Mutex
	folder string // the path at which users download it
}

const forgeToken = "job-token-value"

func newForge(t *testing.T) *forge {
	f := &forge{t: t, assets: t.TempDir()}
	f.Server = httptest.NewServer(f)
	t.Cleanup(f.Close)

	return f
}

var (
	genericUpload = regexp.MustCompile(`^/api/v4/projects/42/(packages/generic/[^/]+/[^/]+)/([^/]+)$`)
	renamed       = regexp.MustCompile(`[^A-Za-z0-9._+@-]`)
)

func (f *forge) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()

	generic := genericUpload.FindStringSubmatch(r.URL.Path)
	switch {
	case generic != nil && r.Method == http.MethodPut && r.Header.Get("JOB-TOKEN") == forgeToken:
		f.folder = "/api/v4/projects/example/group/hello/" + generic[1]
		f.store(generic[2], r.Body)
	case strings.HasSuffix(r.URL.Path, "/assets") && r.Method == http.MethodPost:
		f.store(renamed.ReplaceAllString(r.URL.Query().Get("name"), "."), r.Body)
		fmt.Fprint(w, `{"id": 1}`)
	case strings.Contains(r.URL.Path, "/releases") && (r.Method == http.MethodPost || r.Method == http.MethodPatch):
		f.release(w, r)
	case strings.HasSuffix(r.URL.Path, "/graphql"): // gh asks whether the tag was pushed
		fmt.Fprint(w, `{"data": {"repository": {"ref": {"id": "1"}}}}`)
	case strings.HasSuffix(r.URL.Path, "/rate_limit"):
		fmt.Fprint(w, `{"resources": {"core": {"remaining": 5000}}}`)
	case path.Dir(r.URL.Path) == f.folder && r.Method == http.MethodGet:
		http.ServeFile(w, r, filepath.Join(f.assets, path.Base(r.URL.Path)))
	default:
		http.Error(w, `{"message": "Not Found"}`, http.StatusNotFound)
	}
}

func (f *forge) release(w http.ResponseWriter, r *http.Request) {
	var release struct {
		Tag string `json:"tag_name"`
	}
	if err := json.NewDecoder(r.Body).Decode(&release); err != nil {
		f.t.Error(err)
	}

	if release.Tag != "" {
		f.folder = "/example/hello/releases/download/" + release.Tag
	}

	own := f.URL + "/repos/example/hello/releases/1"
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"id": 1, "url": %q, "upload_url": %q}`, own, own+"/assets{?name,label}")
}

func (f *forge) store(name string, content io.Reader) {
	file := filepath.Join(f.assets, name)
	data, err := io.ReadAll(content)
	if err != nil || len(data) == 0 || exists(file) || os.WriteFile(file, data, 0o666) != nil {
		f.t.Errorf("the upload of %s is empty, repeated or broken", name)
	}
}

// fetch gets an address of a real host from the mock, and returns its SHA-256.
func (f *forge) fetch(address string) string {
	f.t.Helper()

	u, err := url.Parse(address)
	fixture.Must(f.t, err)

	response, err := f.Client().Get(f.URL + u.EscapedPath())
	fixture.Must(f.t, err)

	defer response.Body.Close()

	data, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		f.t.Errorf("%s: %s, %v", address, response.Status, err)
	}

	return fmt.Sprintf("%x", sha256.Sum256(data))
}

var (
	fileLink   = regexp.MustCompile(`https://[^\s"'()]+/(?:releases/download|packages/generic)/[^\s"'()]+`)
	scriptFile = regexp.MustCompile(` (\S+) [0-9a-f]{64} `)
	xpmFile    = regexp.MustCompile(`"fileName": "(.*)"`)
)

// checkLinks follows each link of each output. What it fetches must have the
// digest of the hash file, and of the manifest if that states any.
func (f *forge) checkLinks(out string) {
	f.t.Helper()

	list := string(fixture.Read(f.t, filepath.Join(f.assets, "hello-1.2.3-SHA-256.txt")))
	followed := 0
	for name, data := range readTree(f.t, out) {
		manifest := string(data)
		for _, link := range links(name, manifest) {
			sum := strings.ToLower(f.fetch(link))
			followed++

			isBuilt := !strings.Contains(link, "SHA-256") && !strings.HasSuffix(link, "install.sh")
			statesHash := strings.Contains(strings.ToLower(manifest), "sha256") && name != "downloads.md"
			if isBuilt &&
				(!strings.Contains(list, sum) || (statesHash && !strings.Contains(strings.ToLower(manifest), sum))) {
				f.t.Errorf("%s: %s has another hash", name, link)
			}
		}
	}

	if followed < 10 {
		f.t.Errorf("only %d links were followed", followed)
	}
}

func links(name, manifest string) []string {
	all := fileLink.FindAllString(manifest, -1)
	names := map[string]*regexp.Regexp{"xpm/package.json": xpmFile, "install.sh": scriptFile}[name]
	if names == nil {
		return slices.DeleteFunc(all, func(link string) bool { return strings.Contains(link, "$") })
	}

	var files []string
	for _, m := range names.FindAllStringSubmatch(manifest, -1) {
		files = append(files, all[0]+"/"+m[1])
	}

	return files
}
