package main

import (
	"regexp"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func manualJob(t *testing.T, heading string) string { return manualCode(t, "pipelines.md", heading) }

// manualCode returns the code under a heading of one of the manual's pages.
func manualCode(t *testing.T, file, heading string) string {
	t.Helper()

	page := string(fixture.Read(t, "../../docs/"+file))
	block := regexp.MustCompile("(?s)\n## " + heading + "\n.*?```\\w+\n(.*?)```").FindStringSubmatch(page)
	if block == nil {
		t.Fatalf("the manual has no example under %s", heading)
	}

	return block[1]
}
