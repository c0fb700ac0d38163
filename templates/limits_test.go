package templates

import (
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestRunawayTemplatesAreRefused(t *testing.T) {
	for _, text := range []string{
		`{{range 9000000000}}x{{end}}`,
		`{{range 9000000000}}{{end}}`,
		`{{range 100000}}{{printf "%9999s" "x"}}{{end}}`,
		`{{$s := "x"}}{{range 60}}{{$s = print $s $s}}{{end}}`,
		`{{$s := "\""}}{{range 60}}{{$s = json $s}}{{end}}`,
		`{{define "a"}}{{if lt (len .) 60}}{{template "a" (print . 1)}}{{template "a" (print . 1)}}{{end}}{{end}}` +
			`{{template "a" ""}}`,
	} {
		for _, output := range []string{"page.txt", "page.html"} {
			parsed, err := Parse("t", text)
			fixture.Must(t, err)

			if _, err := parsed.Render(output, Release{}, nil); !finding.Is(err, finding.OverLimit) {
				t.Errorf("%s as %s: got %v", text, output, err)
			}
		}
	}
}
