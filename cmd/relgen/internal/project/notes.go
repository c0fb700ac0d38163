package project

import (
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/templates"
)

var (
	changelogFolders = []string{".", "docs", "doc"}
	// changelogNames are in lower case and without an extension, with the surest first.
	changelogNames = []string{
		"changelog", "changes", "history", "news", "releases", "release_notes", "release-notes", "releasenotes",
	}
	// versionHeading is a heading in Markdown with a version in it.
	versionHeading = regexp.MustCompile(`(?m)^#+ .*\d\.\d|\d\.\d.*\n(===+|---+)\s*$`)
)

// chooseNotes takes the release's notes from the changelog if there is one, and else from the commits. It returns a
// note if the changelog lacks the version, which is empty if it is not known yet.
func chooseNotes(p *templates.Project, version string) *finding.Finding {
	file, content := findChangelog()
	p.Changelog = file
	p.ListsCommits = file == ""

	if !versionHeading.MatchString(content) || mentions(content, version) {
		return nil
	}

	return finding.NoNotes.New("the release's notes will come from %s, which has no section for %s", file, version).
		WithHint(`add one with a heading such as "## %s" before you publish`, version)
}

// mentions reports whether a text has a version, and not only a longer one. An empty version is in any text.
func mentions(content, version string) bool {
	whole := regexp.MustCompile(`(^|[^\d.])` + regexp.QuoteMeta(version) + `\.?($|[^\d.])`)

	return version == "" || whole.MatchString(content)
}

// findChangelog returns the path and the start of the project's changelog, or nothing.
func findChangelog() (file, content string) {
	const enough = 1 << 20

	for _, folder := range changelogFolders {
		entries, _ := os.ReadDir(folder) // a folder that is missing has none
		for _, name := range changelogNames {
			for _, entry := range entries {
				if !hasStem(entry.Name(), name) {
					continue
				}

				file = path.Join(folder, entry.Name())
				data, err := disk.ReadStart(file, enough)
				if err == nil && isChangelog(file, string(data)) {
					return file, string(data)
				}
			}
		}
	}

	return "", ""
}

// hasStem reports whether a file has this name, in any case, with no extension or one that Markdown may have.
func hasStem(file, name string) bool {
	for _, extension := range []string{".md", ".markdown", ".txt", ""} {
		if strings.EqualFold(file, name+extension) {
			return true
		}
	}

	return false
}

// isChangelog tells a changelog in Markdown from a file in another notation, or from a page on how releases are
// made. All of such a file would end up on each release's page.
func isChangelog(file, content string) bool {
	hasSureName := strings.EqualFold(file, "changelog.md") || strings.EqualFold(file, "changes.md")

	return hasSureName || versionHeading.MatchString(content)
}
