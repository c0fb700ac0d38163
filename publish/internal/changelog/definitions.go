package changelog

import (
	"maps"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/util"
)

// definition is a line such as "[#12]: https://example.org/12", or a footnote.
type definition struct {
	label   string // in the form in which Markdown compares labels
	written string
	address span // in written; empty for a footnote
	place   span // in the text that holds it
}

func (d definition) isFootnote() bool { return strings.HasPrefix(d.label, "^") }

var (
	definitionLine = regexp.MustCompile(`^ {0,3}\[((?:[^\[\]\\]|\\.)+)\]:[ \t]*\n?[ \t]*(?:<([^<>\n]*)>|(\S+))` +
		`(?:[ \t]*\n?[ \t]*(?:"[^"\n]*"|'[^'\n]*'|\([^()\n]*\)))?[ \t]*(?:\n|$)`)
	footnote = regexp.MustCompile(`^ {0,3}\[(\^[^\[\]\s]+)\]:.*(?:\n[^\[\n].*)*\n?`)
)

// definitionsOf returns the definitions in a text. They stand at the start of a paragraph, one after another.
// goldmark can find them too, but takes quadratic time for a long run of them.
func definitionsOf(text string) (all []definition) {
	const longest = 4096

	for _, paragraph := range blocksOf(text).prose {
		for offset := paragraph.start; offset < paragraph.end; {
			d, isFound := definitionAtStart(text[offset:min(paragraph.end, offset+longest)])
			if !isFound {
				break
			}

			d.place = span{start: offset, end: offset + len(d.written)}
			all = append(all, d)
			offset = d.place.end
		}
	}

	return all
}

func definitionAtStart(text string) (definition, bool) {
	if m := footnote.FindStringSubmatch(text); m != nil {
		return definition{label: util.ToLinkReference([]byte(m[1])), written: m[0]}, true
	}

	m := definitionLine.FindStringSubmatchIndex(text)
	if m == nil {
		return definition{}, false
	}

	// The address is in the second group or in the third, and the other is at -1.
	address := span{start: max(m[4], m[6]), end: max(m[5], m[7])}
	label := util.ToLinkReference([]byte(text[m[2]:m[3]]))

	return definition{label: label, written: text[:m[1]], address: address}, true
}

// byLabel returns the definitions that count: of several with one label, the first.
func byLabel(definitions []definition) map[string]definition {
	known := map[string]definition{}
	for _, d := range definitions {
		if _, isKnown := known[d.label]; !isKnown {
			known[d.label] = d
		}
	}

	return known
}

// cutDefinitions returns notes without their definitions, and all those of the changelog. Where two sections define
// one label, the notes' own counts.
func cutDefinitions(notes, changelog string) (string, map[string]definition) {
	own := definitionsOf(notes)
	known := byLabel(definitionsOf(changelog))
	maps.Copy(known, byLabel(own))

	var rest strings.Builder
	offset := 0
	for _, d := range own {
		rest.WriteString(notes[offset:d.place.start])
		offset = d.place.end
	}
	rest.WriteString(notes[offset:])

	return trimmed(rest.String()), known
}
