package changelog

import (
	"strings"
	"testing"
)

func TestFormsOfAHeading(t *testing.T) {
	for _, form := range []string{
		"## @", "# v@", "##@", "## [@] - 2026-12-21", "## [@](https://example.org/1.0.0...2.0.0) (2026-12-21)",
		"## **@**", "## `v@`", "## _@_", "## @ - March 26th, 2026", "## @ Codename", "## 🎉 @",
		`## <a name="9.9.9"></a>@`, "<a id=\"x\"></a>\n## @", "<h2>@</h2>", "== @",
		"## 2026-12-21, Version @", "## 2026.12.21 @", "## 21.12.2026: @",
		"# Changelog for hello @", "## What's new in Hello Pro @", "## hello-@", "## hello-v@", "## hello@@",
		"## @scope/hello @", "## Other Name @", "## Changes from 1.0.0 to @", "## Changes between 1.0.0 and @",
		"Hello version @\n===", "@ / 2026-12-21\n---", "Version @\n~~~~~~~~~~~~~", "=====\n@\n=====",
		"User-visible changes in version @:",
		"**@**", "**Version @** (2026-12-21)", "@", "v@ 1 Dec 2026", "Version @ - July 2020", "@:",
		"* Noteworthy changes in release @ (2026-12-21)", "* @", "hello (@-1) unstable; urgency=low",
		"* Major changes in release @, 2007-12-19", "* Major changes in release @:", "* Hello @, 2007-12-19",
	} {
		part := func(version, notes string) string {
			i := strings.LastIndex(form, "@")

			return form[:i] + version + form[i+1:] + "\n\n  * " + notes + "\n  * More\n\n"
		}
		later, own, earlier := part("1.2.4", "Later"), part("1.2.3", "New"), part("1.2.2", "Old")

		expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
			later + own + earlier: "* New\n* More",
			earlier + own + later: "* New\n* More",
			later + earlier:       refused,
		})
	}
}

func TestWhereASectionEnds(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"# Changes\n## [Unreleased]\nSoon\n## [1.2.3] - 2026-12-21\nNew\n## [1.2.2]\nOld": "New",

		"## v1.2.3\n### Fixed\nIt\n### Upgrading from 1.0\nDo\n## v1.2.2\n": "" +
			"### Fixed\nIt\n### Upgrading from 1.0\nDo",

		"# [1.2.3](https://example.org/1.2.2...1.2.3)\nNew\n## [1.2.2](x)\nOld": "New",

		"### [1.2.3](x)\n### Bug Fixes\nA\n## [1.2.0](x)\nOld":        "### Bug Fixes\nA",
		"### 1.2.3\n## Added\nA\n## Fixed\nB":                         "## Added\nA\n## Fixed\nB",
		"## 1.2.3\nA\n### 2.5x faster start\nB\n## 1.2.2\nOld":        "A\n### 2.5x faster start\nB",
		"## 1.2.3\nA\n## 2.5x faster start\nB\n## 1.2.2\nOld":         "A\n## 2.5x faster start\nB",
		"## 1.2.3\nA\n## Python 3.12 support\nB\n## 1.2.2\nOld":       "A\n## Python 3.12 support\nB",
		"## 1.2.3\n### Go 1.22\nA\n### 2.0 is near\nB":                "### Go 1.22\nA\n### 2.0 is near\nB",
		"## 1.2.3\nA\n\n1.2.2 was broken.\n\n- 1.2.1\n## 1.2.2":       "A\n\n1.2.2 was broken.\n\n- 1.2.1",
		"## 1.2.3\nIt broke in\n1.2.2.\n## 1.2.2":                     "It broke in\n1.2.2.",
		"1.2.3\n\nMain features of release 1.2.3:\nA":                 "Main features of release 1.2.3:\nA",
		"## 1.2.3 API changes\nA\n### 1.2.2 API changes\nOld":         "A",
		"## 1.2.3\nA\n\n1.2.2 (2026-01-05)\nOld":                      "A",
		"## 1.2.2\nOld\n## 1.2.3\nA\n## Unreleased\nSoon":             "A",
		"## 1.2.3\nA\n## Older releases\nOld":                         "A",
		"## 1.2.3\nA\n## 0.x\nOld":                                    "A",
		"## 1.2.3\nA\n## 2025-01-05\nOld":                             "A",
		"## 1.2.3\nA\n# 2025\n## 1.2.2\nOld":                          "A",
		"## Changes\n### 1.2.3\nA\n## License\nMIT":                   "A",
		"## 1.2.3\nA\n## 1.2.2\nOld\n## 1.2.3\nB":                     "A\n\nB",
		"## 1.2.3\nA\n## v1.2.3\nB":                                   "A\n\nB",
		"- 1.2.3: fix the crash\n- 1.2.2: add it":                     "- 1.2.3: fix the crash",
		"hello (1.2.3) sid; urgency=low\n\n  * A\n\n -- B <b@c>  Now": "* A",

		"## 1.2.3\n```sh\n# 1.2.2\n```\n## 1.2.2":                                   "```sh\n# 1.2.2\n```",
		"```\n## 1.2.3\nA\n```\n## 1.2.2\nOld":                                      refused,
		"<!--\n## 1.2.3\nA\n-->\n## 1.2.2\nOld":                                     refused,
		"## 1.2.3\n````\nA\n````":                                                   "````\nA\n````",
		"## 1.2.3\n```\nA\n## 1.2.2\nOld":                                           "```\nA",
		"## 1.2.4\n\n~~~~~~~~~~~~~~~~\n## 1.2.3\nA\n## 1.2.2\n\n~~~~~~~~~~~~~~~~\n": "A",
	})
}

func TestWhoseHeadingItIs(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 1.2.3-rc.1\nEarly\n## 1.2.30\nLate\n## 11.2.3\n": refused,
		"## 1.2.3 (Release Candidate 1)\nEarly":              refused,
		"## 1.2.3 beta\nEarly\n## 1.2.3\nA":                  "A",
		"## Beta 2 of 1.2.3\nEarly\n## 1.2.3\nA":             "A",
		"## 1.2.3 - Beta features are here\nA":               "A",
		"## 1.2.4 (reverts 1.2.3)\nLater":                    refused,
		"## Changes since 1.2.3\nLater\n## 1.2.2\nOld":       refused,
		"## Unreleased (1.2.3)\nSoon":                        refused,
		"## 1.2.2 / 1.2.3\nA\n## 1.2.1\nOld":                 "A",

		"## agent 1.2.3\nOther\n## hello 1.2.3\nA":                "A",
		"## hello 1.2.3\nA\n## hello-agent 1.2.3\nOther":          "A",
		"## @hello/agent@1.2.3\nOther\n## @x/hello@1.2.3\nA":      "A",
		"## 1.2.3 (agent)\nOther\n## 1.2.3 (hello)\nA":            "A",
		"# agent\n## 1.2.3\nOther\n# hello\n## 1.2.3\nA":          "A",
		"## agent 1.2.3\nOther\n## hello 1.2.2\nOld":              refused,
		"## agent 1.2.3\nOther\n## server 1.2.3\nOther":           refused,
		"## 2.0.0\n### libfoo 1.2.3\nOther":                       refused,
		"# Changelog for hello 1.2.3\nAll\n## 1.2.3\nA\n## 1.2.2": "A",
		"# Changelog for hello 1.2.3\nAll\n## 1.2.2\nOld":         refused,
	})
}

func TestSpellingsOfAVersion(t *testing.T) {
	for version, table := range map[string]map[string]string{
		"1.2.0": {"## 1.2\nA\n## 1.1\nOld": "A", "## 1.2\nSeries\n### 1.2.1\nLater\n### 1.2.0\nA": "A"},
		"1.2.3-rc.1": {
			"## 1.2.3\nFinal\n## 1.2.3rc1\nA":                    "A",
			"## 1.2.3 (Release Candidate 1)\nA\n## 1.2.3 RC2\nB": "A",
		},
		"1.2.3+2": {"## 1.2.3+2\nA\n## 1.2.3+1\nOld": "A", "## 1.2.3+1\nOld": refused, "## 1.2.3\nA": "A"},
		"1.2.3":   {"## 1.2.3+2\nA\n## 1.2.3+1\nOld": refused},
		"1.1":     {"1.2\n~~~\nLater\n\n1.1\n~~~\nA\n\n1.0\n~~~\nOld": "A"},
		"3.0":     {"# Version 3\nSeries\n\n3.0 (2026-01-05)\nA": "A"},
		"1.1.1a":  {"## 1.1.1b\nLater\n## 1.1.1a\nA\n## 1.1.1\nOld": "A"},
		"r42":     {"## r43\nLater\n## r42\nA\n## r41\nOld": "A", "## r41\nOld": refused},
		"42": {
			"## 42 (2026-01-05)\nA\n### 1. Step\nB\n## 41\nOld": "A\n### 1. Step\nB",
			"## r42\nA\n## r41": "A",
		},
		"20260105": {
			"## 20260105\nA\n## 20251201\nOld": "A",
			"## 2026-01-05\nA\n## 2025-12-01":  "A",
			"## 20251201\nOld":                 refused,
		},
		"2026.01.05": {"## 2026.01.05\nA\n## 2025.12.01\nOld": "A", "## 20260105\nA\n## 20251201\nOld": "A"},
		"2026.1.5":   {"## 2026.1.6 (2026-01-05)\nLater\n## 2026.1.5 (2026-01-02)\nA": "A"},
	} {
		expectNotes(t, version, "CHANGES.md", table)
	}
}

func TestAFileWithoutHistoryIsTakenWhole(t *testing.T) {
	const subheadings = "A\n## Upgrading from 1.2.2\nB\n## Go 1.22\nC"

	for _, name := range []string{"NOTES.md", "docs/1.2.3.md"} {
		expectNotes(t, "1.2.3", name, map[string]string{
			"Only words.\n\n## Thanks\n":            "Only words.\n\n## Thanks",
			"1.2.3 fixes a crash.\n":                "1.2.3 fixes a crash.",
			subheadings:                             subheadings,
			"# Hello 1.2.3\n" + subheadings:         subheadings,
			"# Hello 1.2.3\nA\n## New in 1.2.3\nB":  "A\n## New in 1.2.3\nB",
			"# Hello 1.2.3\n\n2026-01-05\n\nA":      "2026-01-05\n\nA",
			"# Hello 1.2.2\nCopied, and not edited": refused,
		})
	}

	const twoOfAKind = "## Go 1.22\nA\n## Go 1.23\nB"
	expectNotes(t, "1.2.3", "docs/v1.2.3.md", map[string]string{twoOfAKind: twoOfAKind})
	expectNotes(t, "1.2.3", "docs/11.2.3.md", map[string]string{twoOfAKind: refused})
}

func TestAHistoryIsNeverTakenWhole(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 20260105\nA\n## 20251201\nB":                                     refused,
		"## January 2026\nA\n## December 2025\nB":                            refused,
		"# Notes\n## hello 30\nA":                                            refused,
		strings.Repeat("Date: Fri Apr 7 15:14:43 2017\n\n    A\n", 3):        refused,
		"## Unreleased\nA":                                                   refused,
		"## Changes since 1.2.2\nA\n## Changes since 1.2.1\nB":               refused,
		"| 1.2.3 | A |\n| 1.2.2 | B |":                                       refused,
		"2026-01-05  Ann <a@b>\n\n\t* A\n\n2025-12-01  Ann <a@b>\n\n\t* B":   refused,
		"  Changes after 3\nA\n  Changes after 2\nB\n  Changes after 1\nC\n": refused,
	})
}

func TestANameMayBeDividedInAnyWay(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## Hello Bindings 1.2.3\nA\n## Hel-Lo Bindings 1.2.2\nOld\n## Hel-Lo Bindings 1.2.1": "A",

		"## agent 1.2.3\nOther\n## HelloPro 1.2.3\nA": "A",
	})
}

func TestANameAfterTheVersion(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 1.2.3 (agent)\nOther\n## 1.2.2 (hello)\nOld": refused,
		"## 1.2.3 (hello)\nA\n## 1.2.2 (agent)\nOther":   "A",
		"## 1.2.3\nA\n## 1.2.2 (hello)\nOld":             "A",
		"## 1.2.3 (security)\nA\n## hello 1.2.2\nOld":    "A",
	})
}

func TestAListOfOtherVersionsIsNoHistory(t *testing.T) {
	const bundled = "Bundles:\n\n- 1.4.0 of libfoo\n- 2.0.1 of libbar\n- 1.2.3 of libbaz"

	expectNotes(t, "1.2.3", "NOTES.md", map[string]string{
		bundled: bundled,
		"- 1.2.2 of hello: A\n- 1.2.1 of hello: B":     refused,
		"- 1.2.2 of 5 May 2026\n- 1.2.1 of 1 May 2026": refused,
	})
}

func TestAFoldedSectionLosesItsClosingTag(t *testing.T) {
	const (
		older = "\n<details open><summary>1.2.2</summary>\n\nOld\n</details>"
		inner = "<details><summary>More</summary>\n\nB\n</details>"
	)

	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"<details><summary>1.2.3</summary>\n\nA\n\n</details>" + older:     "A",
		"<details>\n<summary>1.2.3</summary>\n\n" + inner + "\n</details>": inner,
		"## 1.2.3\nEscape `</details>`":                                    "Escape `</details>`",
	})
}

func TestAHeadingMayBeAllTheNotes(t *testing.T) {
	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 1.2.3\n### Fixed a crash on start\n## 1.2.2\nOld": "### Fixed a crash on start",
	})
}
