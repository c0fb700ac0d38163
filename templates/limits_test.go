package templates

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/budget"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestRunawayTemplatesAreRefused(t *testing.T) {
	const twice = `{{template "a" (print . 1)}}{{template "a" (print . 1)}}`
	for text, reason := range map[string]string{
		`{{range 9000000000}}x{{end}}`:                                                     "takes over 10000 steps",
		`{{range 9000000000}}{{end}}`:                                                      "takes over 10000 steps",
		`{{range 100000}}{{printf "%9999s" "x"}}{{end}}`:                                   "writes over 1 MiB",
		`{{$s := "x"}}{{range 60}}{{$s = print $s $s}}{{end}}`:                             "or over 1 MiB at once",
		`{{$s := "\""}}{{range 60}}{{$s = json $s}}{{end}}`:                                "or over 1 MiB at once",
		`{{range 9000}}{{$s := printf "%9999s" "x"}}{{end}}`:                               "makes over 16 MiB of text",
		`{{define "a"}}{{if lt (len .) 60}}` + twice + `{{end}}{{end}}{{template "a" ""}}`: "takes over 10000 steps",
	} {
		for _, output := range []string{"page.txt", "page.html"} {
			parsed, err := Parse("t", text)
			fixture.Must(t, err)
			if parsed.limits != budget.Standard {
				t.Fatalf("a template has the limits %+v", parsed.limits)
			}
			parsed.limits = budget.Limits{Steps: 10_000, Output: 1 << 20, Text: 16 << 20}
			_, err = parsed.Render(output, Release{}, nil)
			if !finding.Is(err, finding.OverLimit) || !strings.Contains(err.Error(), reason) {
				t.Errorf("%s as %s: got %v, want %q", text, output, err, reason)
			}
		}
	}
}
