package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// github is as much of GitHub's release API as GoReleaser uses.
type github struct {
	*httptest.Server
	assets   string
	mu       sync.Mutex
	uploaded []string
}

func newGitHub(t *testing.T) *github {
	g := &github{assets: t.TempDir()}
	g.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch name := r.URL.Query().Get("name"); {
		case strings.HasSuffix(r.URL.Path, "/assets") && r.Method == http.MethodPost:
			g.mu.Lock()
			defer g.mu.Unlock()
			g.uploaded = append(g.uploaded, name)
			if data, err := io.ReadAll(r.Body); err != nil || os.WriteFile(filepath.Join(g.assets, filepath.Base(name)), data, 0o666) != nil {
				t.Errorf("the upload of %s failed", name)
			}
			fmt.Fprint(w, `{"id": 1}`)
		case strings.HasSuffix(r.URL.Path, "/rate_limit"):
			fmt.Fprint(w, `{"resources": {"core": {"remaining": 5000}}}`)
		case r.Method == http.MethodGet:
			http.Error(w, `{"message": "Not Found"}`, http.StatusNotFound)
		default:
			fmt.Fprint(w, `{"id": 1}`)
		}
	}))
	t.Cleanup(g.Close)
	return g
}

func TestGoReleaser(t *testing.T) {
	fixture.Need(t, "goreleaser", "git")
	t.Parallel()
	const rich = `
repository: https://github.com/example/hello
summary: Greets you
license: MIT
formats:
  checksums: {name: "{{.Algorithm}}SUMS", sidecars: .sha}
  cmake:
  xpm:
  cargo-prebuilt:
  downloads:
  templates: {template: homebrew.rb.tmpl, output: hello.rb}
sign: {openpgp: {key_env: PUBLISHER_KEY}, minisign: , artifacts: true}
`
	for name, description := range map[string]string{"unsigned": "", "signed": rich} {
		t.Run(name, func(t *testing.T) {
			keys, dir, server := sample(t), t.TempDir(), newGitHub(t)
			for file, data := range map[string][]byte{
				"go.mod": []byte("module example.org/hello\n\ngo 1.26\n"), "main.go": fixture.Read(t, "../../testdata/hello/main.go"),
				".gitignore": []byte("dist\n"), descriptionFile: []byte("name: hello\n" + description),
				"homebrew.rb.tmpl": fixture.Read(t, "../../docs/examples/homebrew.rb.tmpl"),
				".goreleaser.yaml": fmt.Appendf(fixture.Read(t, "../../goreleaser-example.yaml"), "\ngithub_urls: {api: %q, upload: %[1]q, download: %[1]q}\n", server.URL+"/"),
			} {
				fixture.Write(t, filepath.Join(dir, file), data)
			}
			env := []string{
				"GITHUB_TOKEN=token", "PUBLISHER_KEY=" + string(fixture.Read(t, filepath.Join(keys, "openpgp.key"))),
				"RELGEN_MINISIGN_KEY=" + string(fixture.Read(t, filepath.Join(keys, "minisign.key"))),
			}
			fixture.Run(t, dir, nil, "sh", "-ec", `git init -q; git add .; git -c user.name=Test -c user.email=test@example.org commit -qm first
				git remote add origin https://github.com/example/hello.git`)

			fixture.Run(t, dir, env, "goreleaser", "release", "--snapshot")
			if v, err := emit.Verify(t.Context(), emit.VerifyOptions{Dir: filepath.Join(dir, "dist")}); err != nil || !v.OK || len(v.Manifests) < 3 {
				t.Errorf("the snapshot: %+v, %v", v, err)
			}

			fixture.Run(t, dir, nil, "git", "tag", "v1.2.3")
			fixture.Run(t, dir, env, "goreleaser", "release", "--clean")
			want := []string{"hello_1.2.3_checksums.txt"}
			for file := range readTree(t, filepath.Join(dir, "dist")) {
				isArchive := strings.HasSuffix(file, ".tar.gz") || strings.HasSuffix(file, ".zip")
				if flat, own := strings.CutPrefix(file, "relgen/"); (own || isArchive) && !strings.Contains(flat, "/") {
					want = append(want, flat)
				}
			}
			slices.Sort(want)
			if slices.Sort(server.uploaded); !slices.Equal(server.uploaded, want) || !slices.Contains(want, "hello-1.2.3-files-v1.json") {
				t.Errorf("uploaded %q\nwant %q", server.uploaded, want)
			}
			o := emit.VerifyOptions{Dir: server.assets}
			if description != "" {
				o.OpenPGPKey, o.MinisignKey = filepath.Join(keys, "openpgp.pub"), filepath.Join(keys, "minisign.pub")
			}
			if v, err := emit.Verify(t.Context(), o); err != nil || !v.OK {
				t.Errorf("what arrived: %+v, %v", v, err)
			}
		})
	}
}
