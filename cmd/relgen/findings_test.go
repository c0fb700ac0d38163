package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

// codeRow is a row with a code, a meaning and a way out.
var codeRow = regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\| [^|]+ \\| [^|]+ \\|$")

func TestManualListsEveryCode(t *testing.T) {
	t.Parallel()
	page := string(fixture.Read(t, "../../docs/findings.md"))
	headings := map[finding.Level]string{finding.Error: "Errors", finding.Warning: "Warnings", finding.Note: "Notes"}

	for level, heading := range headings {
		_, section, _ := strings.Cut(page, "\n## "+heading+"\n")
		section, _, _ = strings.Cut(section, "\n## ")

		var listed, known []string
		for _, row := range codeRow.FindAllStringSubmatch(section, -1) {
			listed = append(listed, row[1])
		}
		for _, code := range finding.Codes {
			if code.Level == level {
				known = append(known, code.Name)
			}
		}

		slices.Sort(known)
		if !slices.Equal(listed, known) {
			t.Errorf("under %s, the page has\n%v\nwant\n%v", heading, listed, known)
		}
	}
}
