package changelog

import (
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	markdown "github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// link is a link or an image. It has an address of its own, or the label of a definition.
type link struct {
	address span
	label   string
	isImage bool
}

// resolver returns the address that works on a release's page, for one that is written in the changelog.
type resolver func(written string, isImage bool) string

// withLinks returns notes with their addresses resolved, and followed by the definitions that they use.
func withLinks(notes string, known map[string]definition, resolve resolver) string {
	notes, used := resolveInline(notes, known, resolve)

	isImage := map[string]bool{}
	for _, l := range used {
		isImage[l.label] = isImage[l.label] || l.isImage
	}

	var definitions, footnotes []string
	isAdded := map[string]bool{}
	for i := 0; i < len(used); i++ {
		d := known[used[i].label]
		if isAdded[d.label] {
			continue
		}
		isAdded[d.label] = true

		if d.isFootnote() {
			written, further := resolveInline(d.written, known, resolve)
			footnotes = append(footnotes, strings.TrimSpace(written))
			used = append(used, further...)
			continue
		}

		address := resolve(d.address.in(d.written), isImage[d.label] || used[i].isImage)
		written := d.written[:d.address.start] + address + d.written[d.address.end:]
		definitions = append(definitions, strings.TrimSpace(written))
	}

	parts := append([]string{notes, strings.Join(definitions, "\n")}, footnotes...)

	return strings.Join(slices.DeleteFunc(parts, isBlank), "\n\n")
}

// resolveInline resolves the addresses that stand in a text. It also returns the links that use a definition.
func resolveInline(text string, known map[string]definition, resolve resolver) (resolved string, used []link) {
	var result strings.Builder
	offset := 0
	for _, l := range linksOf(text, known) {
		if l.label != "" {
			used = append(used, l)
		} else if l.address.start >= offset {
			result.WriteString(text[offset:l.address.start])
			result.WriteString(resolve(l.address.in(text), l.isImage))
			offset = l.address.end
		}
	}
	result.WriteString(text[offset:])

	return result.String(), used
}

// linksOf returns the links of a text, apart from those in code. Those with an address are in the text's order.
func linksOf(text string, known map[string]definition) (all []link) {
	structure := blocksOf(text)
	for _, block := range structure.html {
		all = append(all, htmlLinks(text, block)...)
	}

	inlineParser := parser.NewParser(
		parser.WithBlockParsers(util.Prioritized(parser.NewParagraphParser(), 0)),
		parser.WithInlineParsers(parser.DefaultInlineParsers()...),
	)
	for _, block := range structure.prose {
		for _, piece := range piecesOf(text, block) {
			if strings.ContainsAny(piece.in(text), "[<") {
				all = append(all, inlineLinks(inlineParser, text, piece, known)...)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b link) int { return a.address.start - b.address.start })

	return all
}

// piecesOf cuts a very long paragraph, at the ends of lines if it can. Some take the parser quadratic time.
func piecesOf(text string, block span) (pieces []span) {
	const longest = 8 << 10

	for block.end-block.start > longest {
		length := strings.LastIndexByte(text[block.start:block.start+longest], '\n') + 1
		if length == 0 {
			length = longest
		}
		pieces = append(pieces, span{start: block.start, end: block.start + length})
		block.start += length
	}

	return append(pieces, block)
}

// labelContext tells the parser which labels are defined.
type labelContext struct {
	parser.Context
	known map[string]definition
}

func (c labelContext) Reference(label string) (parser.Reference, bool) {
	_, isKnown := c.known[label]

	return parser.NewReference([]byte(label), nil, nil), isKnown
}

// inlineLinks returns the links in one paragraph of a text.
func inlineLinks(inlineParser parser.Parser, text string, paragraph span, known map[string]definition) (all []link) {
	source := []byte(paragraph.in(text))
	add := func(address []byte, reference *ast.ReferenceLink, isImage bool) {
		if reference != nil {
			all = append(all, link{label: util.ToLinkReference(reference.Value), isImage: isImage})
			return
		}

		// The parser keeps no offset of an address. But that is a slice of the source, so its capacity tells.
		offset := cap(source) - cap(address)
		if len(address) > 0 && offset >= 0 && offset < len(source) && &source[offset] == &address[0] {
			start := paragraph.start + offset
			all = append(all, link{address: span{start: start, end: start + len(address)}, isImage: isImage})
		}
	}

	labels := parser.WithContext(labelContext{Context: parser.NewContext(), known: known})
	walk(inlineParser.Parse(markdown.NewReader(source), labels), func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Link:
			add(node.Destination, node.Reference, false)
		case *ast.Image:
			add(node.Destination, node.Reference, true)
		case *ast.RawHTML:
			first, last := node.Segments.At(0), node.Segments.At(node.Segments.Len()-1)
			tag := span{start: paragraph.start + first.Start, end: paragraph.start + last.Stop}
			all = append(all, htmlLinks(text, tag)...)
		}
	})

	return all
}

var htmlAddress = regexp.MustCompile(`(?i)<(?:a|img|source|video)\s(?:[^<>]*\s)?(href|src)=["']([^"'<>]+)["']`)

// htmlLinks returns the links in some HTML of a text.
func htmlLinks(text string, place span) (all []link) {
	html := place.in(text)
	for _, m := range htmlAddress.FindAllStringSubmatchIndex(html, -1) {
		address := span{start: place.start + m[4], end: place.start + m[5]}
		all = append(all, link{address: address, isImage: strings.EqualFold(html[m[2]:m[3]], "src")})
	}

	return all
}
