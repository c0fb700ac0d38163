package changelog

import (
	"strings"
	"testing"
)

func TestSectionOf(t *testing.T) {
	const missing = "(none)"
	for changelog, want := range map[string]string{
		"Only words.\n\n## Thanks\n": "Only words.\n\n## Thanks",
		"# Changes\n## [Unreleased]\nSoon\n## [1.2.3] - 2026-12-21\nNew\n## [1.2.2]\nOld":    "New",
		"## v1.2.3\n### Fixed\nIt\n### Upgrading from 1.0\nDo\n## v1.2.2\n":                  "### Fixed\nIt\n### Upgrading from 1.0\nDo",
		"# [1.2.3](https://example.org/1.2.2...1.2.3) (2026-12-21)\nNew\n## [1.2.2](x)\nOld": "New",
		"Hello version 1.2.3\n===\nNew\n\nHello version 1.2.2\n===\nOld":                     "New",
		"## 1.2.3\n```sh\n# 1.2.2\n```\n## 1.2.2":                                            "```sh\n# 1.2.2\n```",
		"## 1.2.3-rc.1\nEarly\n## 1.2.30\nLate\n## 11.2.3\n":                                 missing,
		"## 1.2.3": "",
	} {
		got, isFound := sectionOf(changelog, "1.2.3")
		if !isFound {
			got = missing
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", changelog, got, want)
		}
	}
}

func FuzzSectionOf(f *testing.F) {
	f.Add("# 1.2.3\nNew\n\n1.2.2\n---\n")
	f.Fuzz(func(t *testing.T, changelog string) {
		if section, _ := sectionOf(changelog, "1.2.3"); !strings.Contains(changelog, section) {
			t.Errorf("%q is no part of the changelog", section)
		}
	})
}
