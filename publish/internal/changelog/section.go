package changelog

import (
	"regexp"
	"slices"
	"strings"
)

// section returns the release's notes: what stands below each of its headings, or all of a file that is no history.
func (o outline) section(isNamedForRelease bool) (notes string, isFound bool) {
	own := o.ownHeadings()
	if len(own) == 0 {
		return trimmed(o.text), !o.isHistory(isNamedForRelease)
	}

	var parts []string
	taken := 0
	for _, i := range own {
		h := o.headings[i]
		if h.start < taken {
			continue
		}

		// In a line such as "1.2.3: fix the crash", the notes are in the heading itself.
		start := h.end
		taken = o.endOf(i)
		if holdsNotes(h, o.text[start:taken]) {
			start = h.start
		}
		if part := trimmed(withoutLeadIn(withoutStrayTags(o.text[start:taken]))); part != "" {
			parts = append(parts, part)
		}
	}

	return strings.Join(parts, "\n\n"), true
}

// holdsNotes reports whether the words after the version in a heading are notes, and not a name or a label.
func holdsNotes(h heading, below string) bool {
	if h.isMarked() || h.remarkWords == 0 || (h.isAside && isBlank(withoutLeadIn(below))) {
		return false
	}
	if h.level == itemLevel {
		return true
	}

	return h.remarkWords > longestRemark || (isBlank(below) && !h.hasDate) || strings.Contains(h.words, ": ")
}

// endOf returns the offset at which the section of the heading at an index ends.
func (o outline) endOf(i int) int {
	own, rest := o.headings[i], o.headings[i+1:]
	next := slices.IndexFunc(rest, func(h heading) bool { return o.ends(own, h) })
	if next >= 0 {
		// A heading right above the next version, such as its year, belongs to that.
		for next > 0 && rest[next-1].level < rest[next].level && rest[next-1].level < own.level &&
			isBlank(o.text[rest[next-1].end:rest[next].start]) {
			next--
		}

		return rest[next].start
	}

	// After the last version, a higher heading starts another subject, unless the notes themselves open with one.
	level := own.level
	if len(rest) > 0 && isBlank(o.text[own.end:rest[0].start]) {
		level = min(level, rest[0].level)
	}
	if next = slices.IndexFunc(rest, func(h heading) bool { return h.level < level }); next >= 0 && own.isMarked() {
		return rest[next].start
	}

	return len(o.text)
}

// ends reports whether a later heading ends the section of a version's heading.
func (o outline) ends(own, later heading) bool {
	isDeeper := later.level > own.level
	if later.isUnreleased || later.isGroup {
		return !isDeeper || (later.isUnreleased && later.isMarked())
	}
	if len(later.versions) == 0 {
		// A date shows that "Update to 1.1" is a release, and no part of one.
		return !isDeeper && later.mentions && later.hasDate
	}

	isSameOwner := later.owner == own.owner || later.owner == ""
	if !isDeeper {
		return isSameOwner || !later.isSentence || later.hasDate
	}

	// Some tools give a patch release a deeper heading than a minor one, and a file may change its style.
	isRepeated := isSameVersion(later.versions[0], own.versions[0])
	if !isSameOwner || isRepeated || later.isOnlyDate || later.level == itemLevel {
		return false
	}
	if !later.isMarked() {
		return later.hasDate || later.remarkWords == 0
	}

	return later.hasDate || !later.isSentence || formOf(later.words) == formOf(own.words)
}

// leadIn matches a line that only leads to the next heading: an anchor, a drawn line, or the signature that ends an
// entry of Debian's.
var leadIn = regexp.MustCompile(
	`^(?:\s*|\s*<a (?:name|id)=[^>]*>\s*(?:</a>)?\s*|\.\. _[^:]+:|[-=*_#^+ ]{3,}|<details[^>]*>| -- .*>  .*)$`,
)

// withoutLeadIn drops such lines from the end of a section.
func withoutLeadIn(section string) string {
	for section != "" {
		lastBreak := strings.LastIndexByte(section, '\n')
		if !leadIn.MatchString(section[lastBreak+1:]) {
			break
		}

		section = section[:max(lastBreak, 0)]
	}

	return section
}

var detailsTag = regexp.MustCompile(`(?m)<details\b|</details>[ \t]*$`)

// withoutStrayTags drops each </details> that closes what was opened above a section.
func withoutStrayTags(section string) string {
	depth := 0

	return detailsTag.ReplaceAllStringFunc(section, func(tag string) string {
		switch {
		case tag == "<details":
			depth++
		case depth > 0:
			depth--
		default:
			return ""
		}

		return tag
	})
}

// trimmed drops the blank lines around a text, and the indentation that all its lines share. An indented block of
// code keeps its own.
func trimmed(text string) string {
	text = strings.TrimRight(text, " \t\n\f")
	firstMark := len(text) - len(strings.TrimLeft(text, " \t\n\f"))
	lineStart := strings.LastIndexByte(text[:firstMark], '\n') + 1
	indent := text[lineStart:firstMark]
	text = text[lineStart:]

	isCode := (len(indent) >= 4 || strings.Contains(indent, "\t")) && !bullet.MatchString(lineAt(text, 0))
	if isCode {
		return text
	}

	var result strings.Builder
	for line := range strings.Lines(text) {
		rest, isIndented := strings.CutPrefix(line, indent)
		if !isIndented && !isBlank(line) {
			return text
		}
		result.WriteString(rest)
	}

	return result.String()
}

var comment = regexp.MustCompile(`(?s)<!--.*?(?:-->|$)`)

// saysNothing reports whether notes hold only comments, marks such as an empty item's, and headings that tell of no
// change.
func (p product) saysNothing(notes string) bool {
	notes = comment.ReplaceAllString(notes, "")

	var body strings.Builder
	offset := 0
	for _, h := range p.headingsOf(notes) {
		if h.isMarked() && !h.tellsOfChange() {
			body.WriteString(notes[offset:h.start])
			offset = h.end
		}
	}
	body.WriteString(notes[offset:])

	return strings.Trim(body.String(), " \t\n\f-*+_=#") == ""
}
