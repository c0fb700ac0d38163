package build

import (
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// survey reads a description of hello in a folder without git.
func survey(t *testing.T, description string, files ...string) *Release {
	t.Helper()
	dir := t.TempDir()
	fixture.Dist(t, filepath.Join(dir, "dist"), files...)
	path := fixture.Write(t, filepath.Join(dir, "relgen.yaml"), []byte("name: hello\n"+description))

	r, err := Survey(t.Context(), Options{Description: path})
	fixture.Must(t, err)

	return r
}

func TestDownloadURL(t *testing.T) {
	for description, want := range map[string]string{
		"repository: git@github.com:a/b.git":              "https://github.com/a/b/releases/download/v1.2%2B3",
		"repository: https://www.github.com/a/b/tree/x/y": "https://github.com/a/b/releases/download/v1.2%2B3",
		"repository: codeberg.org/a/b":                    "https://codeberg.org/a/b/releases/download/v1.2%2B3",
		"download_url: example.org/{{.Name}}/{{.Tag}}/":   "https://example.org/hello/v1.2%2B3",
	} {
		got, err := survey(t, "version: 1.2+3\n"+description).DownloadURL()
		if got != want || err != nil {
			t.Errorf("%s: got %q, %v", description, got, err)
		}
	}
	_, err := survey(t, "version: 1\nrepository: https://example.org/a/b").DownloadURL()
	fixture.MustFail(t, err, "no address to download the built files from")
}

func TestURL(t *testing.T) {
	for name, want := range map[string]string{"a b#?.zip": "x/a%20b%23%3F.zip", "g++%": "x/g%2B%2B%25", "é": "x/%C3%A9"} {
		if got := URL("x", name); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
