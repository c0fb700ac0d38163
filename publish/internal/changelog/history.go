package changelog

import (
	"regexp"
	"strings"
)

// entryLine matches a line that starts with a version or a date, whatever marks come first.
var entryLine = regexp.MustCompile(
	`^[^\pL\d]*(?i:version|release)? *[vVr]?(\d+\.\d+\.\d+|\d+\.\d+ *[:(|-]|\d{4}-\d\d-\d\d)`,
)

// versionTalk matches a line that speaks of a release, and is no item of a list.
var versionTalk = regexp.MustCompile(`^\s*(?:\pL.*\b)?(?i:changes|versions?|releases?|new)\b`)

// isHistory reports whether a file holds the notes of other releases. In a file that is named for this release, only
// a heading that leaves no doubt shows that.
func (o outline) isHistory(isNamedForRelease bool) bool {
	numbered := 0
	for i, h := range o.headings {
		isRelease := h.isPlainRelease() && (h.isMarked() || !isNamedForRelease) && h.level != itemLevel
		if isRelease || (!isNamedForRelease && o.suggestsHistory(i)) {
			return true
		}
		if h.mentions() || h.hasDate || len(h.versions) > 0 {
			numbered++
		}
	}
	if isNamedForRelease {
		return false
	}

	isCalledHistory := len(o.headings) > 0 && historyWord.MatchString(o.headings[0].words)

	return (isCalledHistory && numbered > 0) || o.hasRepeatedForm() || o.hasSeveralEntries(o.text)
}

var endsWithNumber = regexp.MustCompile(` \d+$`)

// suggestsHistory reports whether the heading at an index is likely to start another release's notes.
func (o outline) suggestsHistory(i int) bool {
	h := o.headings[i]
	if h.isUnreleased || h.isGroup {
		return true
	}
	if len(h.versions) == 0 && h.namesProduct && !h.hasDate && endsWithNumber.MatchString(h.words) {
		return i > 0 // as "hello 30" does, unless it is the title
	}
	if len(h.versions) == 0 || h.isOnlyDate || !h.isMarked() {
		return false
	}

	return h.hasDate || o.isOwnVersion(h) || (i == 0 && isSpelledAlike(h.versions[0], o.version))
}

var numbers = regexp.MustCompile(`\d+(?:\.\d+)*`)

// formOf returns what lines have in common that differ only in their numbers.
func formOf(line string) string { return numbers.ReplaceAllString(line, "0") }

// hasRepeatedForm reports whether two headings differ only in their numbers, as "Changes since 1.1" and "Changes
// since 1.2" do, or have both a date.
func (o outline) hasRepeatedForm() bool {
	seen := map[string]bool{}
	for _, h := range o.headings {
		var form string
		switch {
		case h.hasDate || h.isOnlyDate:
			form = "a date"
		case len(h.versions) > 0:
			form = "a version of " + h.owner
		case h.mentions() && strings.Contains(h.words, "change"):
			form = formOf(h.words)
		default:
			continue
		}

		if seen[form] {
			return true
		}
		seen[form] = true
	}

	return false
}

// hasSeveralEntries reports whether lines that are no headings make a history. Two start with different versions or
// dates, as the rows of a table do. Or three have a date, as in a log of commits. Or three speak of versions, and
// differ only in their numbers.
func (p product) hasSeveralEntries(text string) bool {
	structure := blocksOf(text)
	starts := map[string]bool{}
	forms := map[string]int{}
	dated := 0

	offset := 0
	for line := range strings.Lines(text) {
		isHidden := structure.isHidden(offset)
		offset += len(line)
		if isHidden {
			continue
		}

		line = line[:min(len(line), longestTitle)]
		if m := entryLine.FindStringSubmatch(line); m != nil && !p.listsAnother(line) {
			starts[m[1]] = true
		}

		form := formOf(line)
		if form != line && versionTalk.MatchString(line) {
			forms[form]++
		}
		if form != line && hasEarlyDate(line) {
			dated++
		}
		if len(starts) >= 2 || dated >= 3 || forms[form] >= 3 {
			return true
		}
	}

	return false
}

var timestamp = regexp.MustCompile(`\b\d\d:\d\d:\d\d (?:[a-z]+ )?` + yearPattern)

// hasEarlyDate reports whether a date stands near the start of a line that is neither indented nor an item of a list.
func hasEarlyDate(line string) bool {
	const near = 40

	start := strings.ToLower(line[:min(len(line), near)])

	return !strings.ContainsAny(start[:1], " \t-*+|") && (date.MatchString(start) || timestamp.MatchString(start))
}
