// Package yamldoc decodes a YAML file into tagged structs, with every error
// placed at its line, and describes the same structs as a JSON Schema.
//
// A field is read when it has a `key:"name"` tag; embedded structs are read in
// line. Scalars keep their source text. A key with no value leaves its field
// alone, except that it allocates a pointer to a struct. One value stands for
// a list of one. After the name in the tag,
//
//   - ",required" refuses a mapping that lacks the key,
//   - ",names" lets a list of keys stand for the struct with those keys, and
//   - ",index" lets a list of the enclosing struct be written as a mapping
//     from this field to the others.
//
// Types check their own values through [encoding.TextUnmarshaler], and a
// [json.RawMessage] takes any tree, with its scalars as strings.
//
// Start at [Decode], and at [Describe] for the schema.
package yamldoc

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// MaxSize is the size of the largest file.
const MaxSize = 1 << 20

// maxExpanded bounds a document with its aliases written out, counting
// nodeCost for each value besides its text.
const (
	maxExpanded = 16 << 20
	nodeCost    = 16
)

func parse(file string, data []byte) (*yaml.Node, error) {
	if len(data) > MaxSize {
		return nil, finding.OverLimit.New("%s: the file is larger than 1 MiB", file).
			WithHint("is this the description? Keep long texts out of it")
	}

	data, err := toUTF8(file, data)
	if err != nil {
		return nil, err
	}

	data = joinSurrogates(data)

	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(data)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(file, data, err)
		}

		if n := document.Content[0]; !isNull(n) && root != nil {
			return nil, finding.BadYAML.New("%s:%d: a second YAML document starts here", file, document.Line).
				WithHint(`remove the "---" line`)
		} else if !isNull(n) {
			root = n
		}
	}

	if root == nil {
		return &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}, nil
	}

	if _, culprit := expandedSize(root, map[*yaml.Node]int{}); culprit != nil {
		return nil, finding.OverLimit.
			New("%s:%d: aliases make the description too large, or refer to themselves", file, culprit.Line).
			WithHint("write the values out")
	}

	return root, nil
}

// toUTF8 decodes a file, and refuses the characters that YAML does not allow.
func toUTF8(file string, data []byte) ([]byte, error) {
	data, badLine := text.Decode(data)
	if badLine > 0 {
		return nil, finding.BadYAML.New("%s:%d: the text is not UTF-8", file, badLine).
			WithHint("save the file as UTF-8")
	}

	isForbidden := func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) }
	if offset := bytes.IndexFunc(data, isForbidden); offset >= 0 {
		r, _ := utf8.DecodeRune(data[offset:])
		line := text.LineAt(data, offset)

		return nil, finding.BadYAML.New("%s:%d: the line holds the control character %U", file, line, r).
			WithHint("remove it")
	}

	return data, nil
}

var (
	parserMessage = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)
	tabIndent     = regexp.MustCompile(`^ *\t\s*[^\s#]`)
	hardSpace     = regexp.MustCompile(`^[ -]*(?:[\w-]+:)?\x{a0}`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)' referenced`)
)

func syntaxError(file string, data []byte, err error) error {
	m := parserMessage.FindStringSubmatch(err.Error())
	if m == nil {
		return fmt.Errorf("%s: %w", file, err)
	}

	line, _ := strconv.Atoi(m[1])
	anchor := unknownAnchor.FindStringSubmatch(m[2])
	for i, text := range bytes.Split(data, []byte("\n")) {
		// The parser names the start of the value that the tab cuts short.
		if anchor == nil && i+1 >= line && tabIndent.Match(text) {
			return finding.BadYAML.New("%s:%d: the line is indented with a tab", file, i+1).
				WithHint("YAML takes only spaces for indentation")
		}

		if anchor == nil && hardSpace.Match(text) {
			return finding.BadYAML.New("%s:%d: the line has a no-break space, as text from a web page may", file, i+1).
				WithHint("type its spaces again")
		}

		if anchor != nil && line == 0 && bytes.Contains(text, []byte("*"+anchor[1])) {
			line = i + 1
		}
	}

	return finding.BadYAML.New("%s:%d: not valid YAML: %s", file, max(1, line), m[2]).
		WithHint("check the indentation, and quote a value that holds \": \" or starts with one of * { [ @ `")
}

// expandedSize measures a value with its aliases written out. It also returns the
// node at which the size passes the limit.
func expandedSize(n *yaml.Node, anchors map[*yaml.Node]int) (int, *yaml.Node) {
	if n.Kind == yaml.AliasNode {
		if size, complete := anchors[n.Alias]; complete {
			return size, nil
		}
		return 0, n
	}

	size := nodeCost + len(n.Value)
	for _, child := range n.Content {
		more, culprit := expandedSize(child, anchors)
		size += more
		if culprit == nil && size > maxExpanded {
			culprit = child
		}
		if culprit != nil {
			return 0, culprit
		}
	}

	if n.Anchor != "" {
		anchors[n] = size
	}

	return size, nil
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

func follow(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

var jsonEscape = regexp.MustCompile(`\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\.`)

// joinSurrogates rewrites JSON's two escapes for a character such as an emoji, which YAML refuses, as
// YAML's one. It leaves any other text as it is.
func joinSurrogates(data []byte) []byte {
	if !json.Valid(data) {
		return data
	}

	return jsonEscape.ReplaceAllFunc(data, func(escape []byte) []byte {
		var letter string
		if isPair := len(escape) > len(`\n`); !isPair || json.Unmarshal(fmt.Appendf(nil, `"%s"`, escape), &letter) != nil {
			return escape
		}

		return fmt.Appendf(nil, `\U%08x`, []rune(letter)[0])
	})
}
