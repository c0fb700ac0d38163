package host

import "testing"

func TestRawFile(t *testing.T) {
	for repository, want := range map[string]string{
		"https://github.com/a/b":   "https://github.com/a/b/raw/v1%2B2/docs/a%20b.png",
		"https://codeberg.org/a/b": "https://codeberg.org/a/b/raw/tag/v1%2B2/docs/a%20b.png",
		"https://gitlab.com/a/b":   "https://gitlab.com/a/b/-/raw/v1%2B2/docs/a%20b.png",
		"https://example.org/a/b":  "",
	} {
		if got := Parse(repository, "").RawFile("v1+2", "docs/a b.png"); got != want {
			t.Errorf("%s: got %q, want %q", repository, got, want)
		}
	}
}
