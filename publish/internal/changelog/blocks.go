package changelog

import (
	"bytes"
	"regexp"
	"sort"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	markdown "github.com/yuin/goldmark/text"
)

// span is the part of a text from start up to end.
type span struct{ start, end int }

func (s span) in(text string) string { return text[s.start:s.end] }

// blocks are the parts of a Markdown text, by what they may hold. Each list is in the text's order.
type blocks struct {
	prose  []span // paragraphs and headings
	html   []span
	hidden []span // fenced code and comments, in which no line is a heading
}

// blocksOf finds the blocks of a text. It does not look into them, which would take long in a large file.
func blocksOf(text string) (found blocks) {
	blockParser := parser.NewParser(parser.WithBlockParsers(parser.DefaultBlockParsers()...))
	document := blockParser.Parse(markdown.NewReader(masked(text)))

	walk(document, func(node ast.Node) {
		if node.Type() != ast.TypeBlock || node.Lines().Len() == 0 {
			return
		}

		lines := node.Lines()
		place := span{start: lines.At(0).Start, end: lines.At(lines.Len() - 1).Stop}
		switch node := node.(type) {
		case *ast.Paragraph, *ast.TextBlock, *ast.Heading:
			found.prose = append(found.prose, place)
		case *ast.FencedCodeBlock:
			// A fence that is never closed would hide all older versions.
			if place.end < len(text) {
				found.hidden = append(found.hidden, place)
			}
		case *ast.HTMLBlock:
			if node.HasClosure() {
				place.end = node.ClosureLine.Stop
			}
			if node.HTMLBlockType == ast.HTMLBlockType2 && node.HasClosure() {
				found.hidden = append(found.hidden, place)
			} else {
				found.html = append(found.html, place)
			}
		}
	})

	return found
}

// walk visits a node and all below it, in the order of the text.
func walk(node ast.Node, visit func(ast.Node)) {
	visit(node)
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}

// isHidden reports whether an offset lies in fenced code or in a comment.
func (b blocks) isHidden(offset int) bool {
	i := sort.Search(len(b.hidden), func(i int) bool { return b.hidden[i].end > offset })

	return i < len(b.hidden) && b.hidden[i].start <= offset
}

var (
	fenceLike = regexp.MustCompile("^(?:~{3,}|`{3,})$")
	wavyRule  = regexp.MustCompile(`^ *~{16,} *$`)
)

// masked returns a text of the same length, without two things that mislead the Markdown parser. An underline or a
// rule may look like a fence. And lists or quotes that are nested without end take quadratic time.
func masked(text string) []byte {
	const deepestColumn = 100

	result := []byte(text)
	var offset int
	var above, twoAbove string
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")

		isBelowTitle := twoAbove == "" && len(above) >= 3 && drawnLevel(above) == 0 && isUnderlined(above, line)
		if (isBelowTitle && fenceLike.MatchString(line)) || wavyRule.MatchString(line) {
			copy(result[offset:], bytes.Repeat([]byte("="), len(line)))
		}
		if markers := len(line) - len(strings.TrimLeft(line, " \t>-+*.)0123456789")); markers > deepestColumn {
			result[offset+deepestColumn] = 'x'
		}

		offset += len(line) + 1
		above, twoAbove = line, above
	}

	return result
}
