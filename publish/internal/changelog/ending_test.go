package changelog

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
)

// expectDoubt checks the notes of 1.2.3, and that one note quotes a line. For no line, nothing may be reported.
func expectDoubt(t *testing.T, changelog, want, line string) {
	t.Helper()
	j := newJob(t)

	if got, err := notesIn(j, "CHANGES.md", changelog); got != want || err != nil {
		t.Errorf("%q:\n got %q and %v\nwant %q", changelog, got, err, want)
	}

	all := j.Log.Findings()
	isQuoted := len(all) == 1 && all[0].Code == finding.NoNotes.Name && strings.Contains(all[0].Message, line)
	if (line == "" && len(all) > 0) || (line != "" && !isQuoted) {
		t.Errorf("%q: the findings are %v, want a note only about %q", changelog, all, line)
	}
}

func TestALineInDoubtIsKeptWithANote(t *testing.T) {
	for _, line := range []string{
		"### Upcoming", "### Next", "### New in v2", "### Notes for 2.0", "### v2 (experimental)",
		"<summary>1.5.0</summary>", "5.10", "### 1.1 Overview",
		"## Upgrade to OpenSSL 3.0.12", "## Notes for 2.0", "## Upgrading from 1.2.2", "## The new parser",
	} {
		notes := "A\n\n" + line + "\n\nB\n## Fixes\nC"
		expectDoubt(t, "## 1.2.3\n"+notes+"\n## 1.2.2\nOld", notes, line)
		expectDoubt(t, "## 1.2.3\n"+notes, notes, line)
	}

	expectDoubt(t, "# hello 1.2.3\nA\n# Requires Go 1.22\nB", "A\n# Requires Go 1.22\nB", "# Requires Go 1.22")
	expectDoubt(t, "## 1.2.3\nA\n\n1.0.0\n## 1.2.2\nOld", "A\n\n1.0.0", "1.0.0")
}

func TestAnEndInDoubtIsToldInANote(t *testing.T) {
	for _, line := range []string{"1.2.2", "Version 1.2", "### 1.2.2 Codename", "## OpenSSL 3.0.12", "# Appendix"} {
		expectDoubt(t, "## 1.2.3\nA\n\n"+line+"\nB", "A", line)
	}

	expectDoubt(t, "# hello\n## 1.2.3\nA\n# agent\nAbout agent\n## 1.2.3\nOther", "A", "# agent")
}

func TestASureEndNeedsNoNote(t *testing.T) {
	for _, line := range []string{
		"## 1.2.2", "### 1.2.2", "### 1.2.4", "### Version 1.2.2 (yanked)", "## Changes in 1.2.2", "## Next",
		"## Initial release", "## Update to 1.2.2", "## Contributing", "## License", "# 2025\n## 1.2.2",
		"## 43.rc", "## January 2026", "# Older entries have been removed from this changelog.",
	} {
		expectDoubt(t, "## 1.2.3\nA\n## Changed\nB\n"+line+"\nOld", "A\n## Changed\nB", "")
	}

	expectDoubt(t, "## hello 1.2.3\nA\n## agent 0.4.0\nOther", "A", "")
}

func TestNumberedPartsAreNoReleases(t *testing.T) {
	const parts = "### 1.1 Overview\nA\n### 1.2 Details\nB"

	for _, version := range []string{"2.0.0", "2.0"} {
		expectNotes(t, version, "CHANGES.md", map[string]string{"## " + version + "\n" + parts: parts})
	}
}

func TestAnOpenFenceHidesNoRelease(t *testing.T) {
	for _, fence := range []string{"```", "```sh"} {
		changelog := "## 1.2.3\n```\nA\n## 1.2.2\n" + fence + "\nOld\n```\n"
		expectDoubt(t, changelog, "```\nA", "## 1.2.2")
		expectDoubt(t, changelog+"## 1.2.1\nOlder", "```\nA", "## 1.2.2")
	}

	const example = "```md\n## 1.0.0\n```\nA"
	expectDoubt(t, "## 1.2.3\n"+example, example, "## 1.0.0")
	expectDoubt(t, "## 1.2.3\n"+example+"\n## 1.2.2\n```\nOld", example, "")
}

func TestAWordWithoutANumberMayBeALabel(t *testing.T) {
	for _, line := range []string{
		"## 1.2.3 - Preview: new UI", "## 1.2.3 (beta)", "* Noteworthy changes in release 1.2.3 (2017-04-22) [beta]",
	} {
		older := strings.Replace(line, "1.2.3", "1.2.2", 1)
		expectDoubt(t, line+"\nA\n\n"+older+"\nOld", "A", line)
	}

	expectNotes(t, "1.2.3", "CHANGES.md", map[string]string{
		"## 1.2.3 - Preview: new UI\nA\n## 1.2.3-rc.1\nEarly": "A",
		"## 1.2.3 (beta)\nEarly\n## 1.2.3 (alpha)\nEarlier":   refused,
		"## 1.2.3 (Release Candidate)\nEarly":                 refused,
		"## 1.2.3-beta\nEarly":                                refused,
	})
	expectNotes(t, "1.2.3-beta", "CHANGES.md", map[string]string{"## 1.2.3 (beta)\nA": "A"})
}
