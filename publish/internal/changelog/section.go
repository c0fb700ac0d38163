package changelog

import (
	"regexp"
	"slices"
	"strings"
)

// excerpt is the part of a changelog that is a release's notes.
type excerpt struct {
	text   string
	doubts []doubt
}

// section returns the release's notes: what stands below each of its headings, or all of a file that is no history.
func (o outline) section(isNamedForRelease bool) (notes excerpt, isFound bool) {
	if i := o.labelledHeading(); i >= 0 {
		o.headings = slices.Clone(o.headings)
		o.headings[i].versions = []string{o.headings[i].unlabelled}
		notes.doubts = append(notes.doubts, takenFrom(o.lineOf(o.headings[i])))
	}

	own := o.ownHeadings()
	if len(own) == 0 {
		return excerpt{text: trimmed(o.text)}, !o.isHistory(isNamedForRelease)
	}

	nameLevels := o.nameLevels()

	var parts []string
	taken := 0
	for _, i := range own {
		h := o.headings[i]
		if h.start < taken {
			continue
		}

		end, doubts := o.endOf(i, nameLevels[h.start])
		notes.doubts = append(notes.doubts, doubts...)
		taken = end

		// In a line such as "1.2.3: fix the crash", the notes are in the heading itself.
		start := h.end
		if holdsNotes(h, o.text[start:taken]) {
			start = h.start
		}
		if part := trimmed(withoutLeadIn(withoutStrayTags(o.text[start:taken]))); part != "" {
			parts = append(parts, part)
		}
	}

	notes.text = strings.Join(parts, "\n\n")

	return notes, true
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
