package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// forge is the mock of GitHub and GitLab, with the sample's repository.
type forge struct {
	*forgetest.Server
	t       *testing.T
	project *forgetest.Project
}

func newForge(t *testing.T) *forge {
	server := forgetest.New(t.TempDir())
	t.Cleanup(server.Close)

	return &forge{Server: server, t: t, project: server.Project("example/hello")}
}

// assets copies all that was uploaded into a folder, and returns that.
func (f *forge) assets() string {
	folder := f.t.TempDir()
	for _, r := range slices.AppendSeq(slices.Clone(f.project.Releases), maps.Values(f.project.Packages)) {
		for _, a := range r.Assets {
			fixture.Write(f.t, filepath.Join(folder, a.Name), fixture.Read(f.t, a.Path))
		}
	}

	return folder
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
	fileLink       = regexp.MustCompile(`https?://[^\s"'()]+/(?:releases/download|packages/generic)/[^\s"'()]+`)
	scriptFile     = regexp.MustCompile(` (\S+) [0-9a-f]{64} `)
	powerShellFile = regexp.MustCompile(`File = '(.*)'`)
	xpmFile        = regexp.MustCompile(`"fileName": "(.*)"`)
)

// checkLinks follows each link of each output. What it fetches must have the
// digest of the hash file, and of the manifest if that states any.
func (f *forge) checkLinks(out string) {
	f.t.Helper()

	list := string(fixture.Read(f.t, filepath.Join(f.assets(), "hello-1.2.3-SHA-256.txt")))
	followed := 0
	for name, data := range readTree(f.t, out) {
		manifest := string(data)
		for _, link := range links(name, manifest) {
			sum := strings.ToLower(f.fetch(link))
			followed++

			isBuilt := !strings.Contains(link, "SHA-256") && !strings.Contains(link, "/install.")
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
	names := map[string]*regexp.Regexp{"xpm/package.json": xpmFile, "install.sh": scriptFile, "install.ps1": powerShellFile}[name]
	if names == nil {
		return slices.DeleteFunc(all, func(link string) bool { return strings.Contains(link, "$") })
	}

	var files []string
	for _, m := range names.FindAllStringSubmatch(manifest, -1) {
		files = append(files, all[0]+"/"+m[1])
	}

	return files
}
