package checksums

import (
	"testing"

	"github.com/relgen/relgen/emit/internal/formattest"
)

func TestRender(t *testing.T) {
	files := []string{"b.txt text", "A.txt text"}

	formattest.Run[Section](t, "checksums", []formattest.Case{
		{
			Name:  "names are in byte order",
			Files: files,
			Want:  []string{`wrote hello-1.2.3-SHA-256.txt: b9e68e1b\w{56} A.txt b9e68e1b\w{56} b.txt$`},
		},
		{
			Name:    "sidecars take the first algorithm",
			Section: "algorithms: [md5, sha512], sidecars: sum",
			Files:   files,
			Want:    []string{`wrote hello-1.2.3-SHA-512.txt: \w{128} `, `wrote b.txt.sum: \w{32} b.txt`},
		},
		{
			Name:    "two algorithms need two names",
			Section: "algorithms: [md5, sha1], name: SUMS",
			Want:    []string{`error bad-value: .* several algorithms would be written to SUMS`},
		},
	})
}
