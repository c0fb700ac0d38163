package xpm

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

var byteOrderMark = []byte("\ufeff")

// document edits JSON text and keeps every byte that an edit does not need.
type document struct {
	text []byte
	err  error
}

// member holds offsets: of its key's opening quote, and of its value's start and end.
type member struct {
	name            string
	key, value, end int
}

// style is how the document's first member is written.
type style struct{ newline, indent, colon string }

// members lists the object that starts at the given offset, and where it ends.
func (d *document) members(start int) (all []member, end int, err error) {
	decoder := json.NewDecoder(bytes.NewReader(d.text[start:]))
	offset := func() int { return start + int(decoder.InputOffset()) }
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return nil, 0, errors.New("package.json does not hold an object")
	}

	for decoder.More() {
		before := offset()
		token, err := decoder.Token()
		name, ok := token.(string)
		if err != nil || !ok {
			return nil, 0, errors.Join(errors.New("package.json is not valid JSON"), err)
		}

		m := member{name: name, key: before + bytes.IndexByte(d.text[before:], '"')}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, 0, err
		}

		m.value = offset() - len(value)
		m.end = offset()
		all = append(all, m)
	}

	_, err = decoder.Token()

	return all, offset(), err
}

// space returns the white space that ends at the offset.
func (d *document) space(offset int) string {
	return string(d.text[len(bytes.TrimRight(d.text[:offset], " \t\r\n")):offset])
}

// margin returns the indentation of the line that holds the offset.
func (d *document) margin(offset int) string {
	line := d.text[bytes.LastIndexByte(d.text[:offset], '\n')+1 : offset]
	return string(line[:len(line)-len(bytes.TrimLeft(line, " \t"))])
}

func (d *document) styleOf(all []member) style {
	if len(all) == 0 {
		return style{newline: "\n", indent: "  ", colon: ": "}
	}

	s := style{colon: ":"}
	if d.space(all[0].value) != "" {
		s.colon = ": "
	}

	if before := d.space(all[0].key); strings.Contains(before, "\r\n") {
		s.newline = "\r\n"
		s.indent = d.margin(all[0].key)
	} else if strings.Contains(before, "\n") {
		s.newline = "\n"
		s.indent = d.margin(all[0].key)
	}

	return s
}

// set gives the member at path the value, and adds the objects on the way.
// Of repeated keys it takes the last, as JavaScript does.
func (d *document) set(value any, path ...string) {
	if d.err != nil {
		return
	}

	raw, err := text.JSON(value)
	d.err = err
	if err != nil {
		return
	}

	start := len(d.text) - len(bytes.TrimLeft(bytes.TrimPrefix(d.text, byteOrderMark), " \t\r\n"))
	var s style
	for depth, name := range path {
		all, end, err := d.members(start)
		d.err = err
		if err != nil {
			return
		}
		if depth == 0 {
			s = d.styleOf(all)
		}

		i := len(all) - 1
		for i >= 0 && all[i].name != name {
			i--
		}

		switch {
		case len(all) == 0:
			d.splice(start, end, "", s, d.margin(start), nest(raw, path[depth:]))
		case i < 0:
			last := all[len(all)-1]
			lead := "," + d.space(last.key) + quote(name) + s.colon
			d.splice(last.end, last.end, lead, s, d.margin(last.key), nest(raw, path[depth+1:]))
		case depth < len(path)-1 && d.text[all[i].value] == '{':
			start = all[i].value
			continue
		case !sameJSON(d.text[all[i].value:all[i].end], nest(raw, path[depth+1:])):
			d.splice(all[i].value, all[i].end, "", s, d.margin(all[i].key), nest(raw, path[depth+1:]))
		}

		return
	}
}

// quote writes the name of a member. It escapes nothing, since all are plain
// words.
func quote(name string) string { return `"` + name + `"` }

func nest(value []byte, path []string) []byte {
	for _, name := range slices.Backward(path) {
		value = slices.Concat([]byte("{"+quote(name)+":"), value, []byte("}"))
	}
	return bytes.TrimSpace(value)
}

func sameJSON(a, b []byte) bool {
	var x, y bytes.Buffer
	return json.Compact(&x, a) == nil && json.Compact(&y, b) == nil && bytes.Equal(x.Bytes(), y.Bytes())
}

func (d *document) splice(from, to int, lead string, s style, margin string, value []byte) {
	var out bytes.Buffer
	if s.newline == "" {
		d.err = json.Compact(&out, value)
	} else {
		d.err = json.Indent(&out, value, margin, s.indent)
	}
	d.text = slices.Concat(d.text[:from], []byte(lead+strings.ReplaceAll(out.String(), "\n", s.newline)), d.text[to:])
}
