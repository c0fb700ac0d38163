package gitrepo

import (
	"strings"
	"testing"
)

func TestAManifestGoesWhereItsClientLooks(t *testing.T) {
	for top, want := range map[string]string{
		"":                         "Formula/hello.rb",
		"README.md Casks":          "Formula/hello.rb",
		"HomebrewFormula other.rb": "HomebrewFormula/hello.rb",
		"other.rb":                 "hello.rb",
	} {
		if got := Homebrew.place("Formula/hello.rb", strings.Fields(top)); got != want {
			t.Errorf("beside %q: got %s, want %s", top, got, want)
		}
	}
}

func TestVersionOfAFormulaFromAnotherHand(t *testing.T) {
	for formula, want := range map[string]string{
		"  url \"https://10.0.0.1/hello-0.9.tar.gz\"\n  version \"1.2.3-1\"":               "1.2.3-1",
		`  url "https://10.0.0.1/o/hello2/archive/refs/tags/v1.10.0.tar.gz"`:               "1.10.0",
		"  url \"https://example.org/hello.git\",\n    tag: \"v2.0.1\", revision: \"abc\"": "2.0.1",
		`  head "https://example.org/hello.git"`:                                           "",
	} {
		if got := Homebrew.versionOf(formula); got != want {
			t.Errorf("%s: got %q, want %q", formula, got, want)
		}
	}
}
