package main

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"
)

func TestRules(t *testing.T) { analysistest.Run(t, analysistest.TestData(), analyzer, "sample") }

func TestImports(t *testing.T) {
	for _, c := range []struct {
		own, imported string
		isAllowed     bool
	}{
		{"publish/internal/web", "net/http", true},
		{"publish", "net/http", false},
		{"internal/latest", "net/http", false},
		{"emit/internal/run", "net/http", false},
		{"cmd/relgen", module + "publish", true},
		{"publish", module + "build", true},
		{"publish", module + "emit", false},
		{"emit", module + "publish", false},
		{"internal/trust", module + "sign", true},
		{"internal/record", module + "sign", false},
		{"internal/dev/bench", module + "emit", true},
	} {
		if reason := whyNotImport(c.own, c.imported); (reason == "") != c.isAllowed {
			t.Errorf("%+v: got %q", c, reason)
		}
	}
}
