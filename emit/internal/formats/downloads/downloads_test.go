package downloads

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	formattest.Run[Section](t, "downloads", []formattest.Case{
		{
			Name:  "without a hash file the page has the digests",
			Files: []string{"hello-macos-arm64 darwin/arm64/12.0"},
			Want:  []string{`macOS Apple silicon`, `macOS 12.0 or later`, `'\w{64} hello-macos-arm64'`},
		},
		{
			Name:    "a page needs a file",
			Section: "exclude: '*'",
			Files:   []string{"notes.txt text"},
			Want:    []string{`error nothing-to-publish`},
		},
	})
}
