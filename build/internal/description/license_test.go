package description

import (
	"strings"
	"testing"
)

func TestSpellSPDX(t *testing.T) {
	for expression, want := range map[string]string{
		"mit": "MIT",
		"(mit or apache-2.0) and LicenseRef-Mine": "(MIT OR Apache-2.0) AND LicenseRef-Mine",
		"apache-2.0 with llvm-exception":          "Apache-2.0 WITH LLVM-exception",
		"gpl-2.0+":                                "GPL-2.0+",
		"MIT.":                                    "",
		"MIT/Apache-2.0":                          "",
		"MIT OR":                                  "",
		"(MIT":                                    "",
		"(":                                       "",
		"Apache 2":                                "",
	} {
		if got := SpellSPDX(expression); got != want {
			t.Errorf("%s: got %q, want %q", expression, got, want)
		}
	}
}

func FuzzSpellSPDX(f *testing.F) {
	f.Add("(mit OR gpl-2.0+) AND apache-2.0 WITH llvm-exception")

	f.Fuzz(func(t *testing.T, expression string) {
		if got := SpellSPDX(expression); got != "" && !strings.EqualFold(got, expression) {
			t.Errorf("%q became %q", expression, got)
		}
	})
}
