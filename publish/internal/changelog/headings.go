package changelog

import (
	"regexp"
	"strings"
)

// heading is a line that starts a part of a changelog. Its span includes the line drawn below it.
type heading struct {
	span
	title
	level int // 1 to 6 as in Markdown, or one of the constants below
}

// A line without the marks of a heading counts as one only if it is a version's. Such lines rank below all others.
const (
	boldLevel = 7 + iota
	plainLevel
	itemLevel
)

func (h heading) isMarked() bool { return h.level < boldLevel }

// longestTitle is how much of a line is read. The rest is never needed to tell its version.
const longestTitle = 500

// longestRemark is how many words after a version may be a name or a label. More of them are prose.
const longestRemark = 3

var (
	hashHeading  = regexp.MustCompile(`^ {0,3}(?:<a [^>]*>(?:</a>)? *)?(#{1,6})(?:[ \t]+(.*)|(\[?v?\d+\.\d.*))$`)
	equalHeading = regexp.MustCompile(`^(={1,6}) +(.*[^= ])`)
	htmlHeading  = regexp.MustCompile(`^ {0,3}<[hH]([1-6])[^>]*>(.*)`)
	summary      = regexp.MustCompile(`^(?:<details[^>]*>)? *<summary>(.*)`)
	boldLine     = regexp.MustCompile(`^(?:\*\*|__|<b>|<strong>)[^ *_]`)
	bullet       = regexp.MustCompile(`^[ \t]*[-*+](?:[ \t]|$)`)
	versionItem  = regexp.MustCompile(`^[-*+] +[*_\[]*(?i:version |release |v)?\d`)
	earlyVersion = regexp.MustCompile(`^[\pL\d\[(@*_<].{0,60}?\d|^\d|^\W*(?i:unreleased)\W*$`)

	// These two are the top level of an outline for Emacs.
	datedItem   = regexp.MustCompile(`^\* \pL.*\d(?: \(|, )\d{4}-\d\d-\d\d`)
	changesItem = regexp.MustCompile(`^\* (?i:(?:\pL+ )?changes in (?:release|version)) \d`)
)

// headingsOf returns the headings of a changelog, in Markdown, reStructuredText, AsciiDoc or plain text.
func (p product) headingsOf(changelog string) (all []heading) {
	structure := blocksOf(changelog)

	above := ""
	for offset := 0; offset < len(changelog); {
		line := lineAt(changelog, offset)
		end := min(offset+len(line)+1, len(changelog))
		if isBlank(line) || structure.isHidden(offset) {
			above, offset = "", end
			continue
		}

		below := lineAt(changelog, end)
		h, isHeading := p.readLine(above, line[:min(len(line), longestTitle)], below)
		h.span = span{start: offset, end: end}
		above = line
		if isHeading && isUnderlined(line, below) {
			h.end = min(end+len(below)+1, len(changelog))
		}
		if isHeading {
			all = append(all, h)
			above = ""
		}
		offset = h.end
	}

	return all
}

func lineAt(text string, offset int) string {
	line, _, _ := strings.Cut(text[offset:], "\n")

	return line
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// readLine reports whether a line is a heading, and returns it without its span.
func (p product) readLine(above, line, below string) (heading, bool) {
	if m := hashHeading.FindStringSubmatch(line); m != nil {
		return heading{level: len(m[1]), title: p.readTitle(m[2] + m[3])}, true
	}
	if m := equalHeading.FindStringSubmatch(line); m != nil {
		return heading{level: len(m[1]), title: p.readTitle(m[2])}, true
	}
	if m := htmlHeading.FindStringSubmatch(line); m != nil {
		return heading{level: int(m[1][0] - '0'), title: p.readTitle(m[2])}, true
	}

	isIndented := strings.HasPrefix(line, "  ") || strings.HasPrefix(line, "\t")
	mayBeTitle := !bullet.MatchString(line) && drawnLevel(line) == 0 && (!isIndented || drawnLevel(above) > 0)
	if mayBeTitle && isUnderlined(line, below) && len(wordsOf(line)) > 0 {
		return heading{level: drawnLevel(below), title: p.readTitle(line)}, true
	}

	return p.readUnmarkedLine(above, line)
}

// drawnLevel returns the level of the heading that a line such as ==== stands below, or 0 for any other line.
func drawnLevel(line string) int {
	line = strings.TrimSpace(line)
	if len(line) < 2 || strings.Trim(line, line[:1]) != "" {
		return 0
	}

	switch {
	case line[0] == '=':
		return 1
	case line[0] == '-':
		return 2
	case strings.ContainsAny(line, "~^*#+\"'`"):
		return 3
	}

	return 0
}

// isUnderlined reports whether the line below makes a heading of a line. One that may also be a fence or a rule must
// be as long as the line. If it is short, the line must also have a number.
func isUnderlined(line, below string) bool {
	const longestFence = 4

	level := drawnLevel(below)
	if level < 3 {
		return level > 0
	}

	return len(below) >= len(line) && (len(below) > longestFence || strings.ContainsAny(line, "0123456789"))
}

// readUnmarkedLine reports whether a bold line, a plain line or an item of a list starts a version's notes.
func (p product) readUnmarkedLine(above, line string) (heading, bool) {
	h := heading{level: plainLevel}
	switch {
	case p.listsAnother(line):
		return h, false
	case versionItem.MatchString(line):
		h.level = itemLevel
	case datedItem.MatchString(line) && above == "", changesItem.MatchString(line):
		h.level = boldLevel
	case summary.MatchString(line):
		h.level = boldLevel
	case bullet.MatchString(line) || !earlyVersion.MatchString(line) || definitionLine.MatchString(line):
		return h, false
	case boldLine.MatchString(line):
		h.level = boldLevel
	}

	h.title = p.readTitle(line)
	if h.isUnreleased {
		return h, len(wordsOf(h.words)) == 1
	}
	if len(h.versions) == 0 {
		return h, false
	}

	// A sentence may start with a version, and so may the second line of one that is wrapped.
	endsSentence := strings.HasSuffix(h.words, ".")
	isProse := h.isSentence && (endsSentence || h.remarkWords > longestRemark)
	isAlone := h.remarkWords == 0 && !endsSentence
	followsProse := above != "" && !strings.ContainsAny(above[:1], " \t-*+=<") && !strings.HasSuffix(above, ".")
	isWrapped := followsProse && h.level == plainLevel && !h.hasDate && !isAlone
	endsWrapped := above != "" && h.remarkWords == 0 && endsSentence && !h.hasDate
	if isProse || isWrapped || endsWrapped {
		return h, false
	}

	// An unknown name counts only in a line that holds no more than that name, the version and a date.
	isShortName := len(strings.Fields(h.owner)) <= 2
	isNamedAlone := isAlone && (h.hasDate || (isShortName && above == ""))

	return h, h.owner == "" || isNamedAlone
}

var versionOfName = regexp.MustCompile(`^\s*[-*+] +(?i:version )?\S*\d\S* (?:of|for) (.*)`)

// listsAnother reports whether a line is an item with something else's version, as "- 1.4.0 of libfoo" is.
func (p product) listsAnother(line string) bool {
	m := versionOfName.FindStringSubmatch(line)
	if m == nil {
		return false
	}

	name, _, _ := strings.Cut(strings.ToLower(m[1]), ":")
	owner, _ := p.ownerIn(name)

	return owner != "" && !date.MatchString(name)
}
