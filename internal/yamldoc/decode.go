package yamldoc

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

var (
	textType = reflect.TypeFor[encoding.TextUnmarshaler]()
	treeType = reflect.TypeFor[json.RawMessage]()

	booleans = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}
	shapes   = map[yaml.Kind]string{
		yaml.ScalarNode:   "a single value",
		yaml.SequenceNode: "a list",
		yaml.MappingNode:  "keys with values",
	}
)

func isText(t reflect.Type) bool { return reflect.PointerTo(t).Implements(textType) }

func isSection(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer && (t.Elem().Kind() == reflect.Struct || t.Elem().Kind() == reflect.Slice)
}

func join(parent, key string) string { return strings.TrimPrefix(parent+"."+key, ".") }

func (d *Document) value(n *yaml.Node, v reflect.Value, key string) {
	n = follow(n)
	t := v.Type()
	on, isSwitch := booleans[strings.ToLower(n.Value)]

	// A section with no value is on, as is one that says so. Any other key with no value keeps its default.
	if isSection(t) && (isNull(n) || on) {
		v.Set(reflect.New(t.Elem()))
		return
	}
	isTurnedOff := isSection(t) && isSwitch
	if isTurnedOff || isNull(n) {
		return
	}

	switch {
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		d.value(n, v.Elem(), key)
	case t == treeType:
		v.SetBytes(d.tree(nil, n, key))
	case isText(t):
		d.scalar(n, v, key)
	case t.Kind() == reflect.Struct:
		if d.expect(n, yaml.MappingNode, key) {
			d.mapping(n, fields(v), key)
		}
	case t.Kind() == reflect.Slice:
		d.list(n, v, key)
	case t.Kind() == reflect.Map:
		if d.expect(n, yaml.MappingNode, key) {
			d.table(n, v, key)
		}
	default:
		d.scalar(n, v, key)
	}
}

func (d *Document) expect(n *yaml.Node, kind yaml.Kind, key string) bool {
	if n.Kind == kind {
		return true
	}

	hint := "check the indentation"
	if kind == yaml.ScalarNode {
		hint = "put text that holds \": \" or starts with { or [ in quotes"
	}

	d.fail(n, key, finding.BadValue.New("%s takes %s, not %s", key, shapes[kind], shapes[n.Kind]).
		WithHint("%s", hint))

	return false
}

func (d *Document) scalar(n *yaml.Node, v reflect.Value, key string) {
	if !d.expect(n, yaml.ScalarNode, key) || n.Value == "" {
		return
	}

	text := strings.TrimSpace(n.Value)
	switch {
	case isText(v.Type()):
		target := v.Addr().Interface().(encoding.TextUnmarshaler)
		if err := target.UnmarshalText([]byte(strings.Trim(n.Value, " \u00a0"))); err != nil {
			d.fail(n, key, finding.BadValue.New("%s: %w", key, err))
		}
	case v.Kind() == reflect.Bool:
		on, ok := booleans[strings.ToLower(text)]
		if !ok {
			d.fail(n, key, finding.BadValue.New("%s takes true or false, not %s", key, quote(key, text)))
		}
		v.SetBool(on)
	case v.CanInt():
		number, err := strconv.ParseUint(text, 10, v.Type().Bits()-1)
		if err != nil {
			d.fail(n, key, finding.BadValue.New("%s takes a whole number from 0 up, not %q", key, text))
			return
		}
		v.SetInt(int64(number))
	default:
		v.SetString(n.Value)
	}
}

type pair struct{ key, value *yaml.Node }

// pairs lists a mapping's entries, with those of "<<" merged in.
func (d *Document) pairs(n *yaml.Node, key string) []pair {
	var all, merged []pair
	seen := map[string]int{}
	for entry := range slices.Chunk(n.Content, 2) {
		name := follow(entry[0])
		value := follow(entry[1])
		switch line, repeated := seen[name.Value]; {
		case name.Kind != yaml.ScalarNode:
			d.fail(name, key, finding.BadYAML.New("a key in %s is not text", where(key)).
				WithHint("put a value that starts with { in quotes"))
		case name.ShortTag() == "!!merge":
			for _, source := range items(value) {
				if d.expect(follow(source), yaml.MappingNode, join(key, "<<")) {
					merged = append(merged, d.pairs(follow(source), key)...)
				}
			}
		case repeated:
			mayRepeat := key == "" && name.Value == appendable
			isJoined := mayRepeat && joinMappings(all, name.Value, value)
			if !isJoined {
				d.fail(name, "", finding.BadYAML.New("repeated key %s in %s", quoteKey(key, name), where(key)).
					WithHint("join it with the one on line %d, or remove one", line))
			}
		default:
			seen[name.Value] = name.Line
			all = append(all, pair{key: name, value: value})
		}
	}

	for _, p := range merged {
		if _, overridden := seen[p.key.Value]; !overridden {
			seen[p.key.Value] = p.key.Line
			all = append(all, p)
		}
	}

	return all
}

// appendable is the top-level key that may stand twice, since "relgen keygen"
// prints it for appending.
const appendable = "sign"

// joinMappings adds the entries of more to the pair of that name, if both are mappings.
func joinMappings(all []pair, name string, more *yaml.Node) bool {
	i := slices.IndexFunc(all, func(p pair) bool { return p.key.Value == name })
	joined := *namesAsKeys(all[i].value)
	if joined.Kind != yaml.MappingNode || more.Kind != yaml.MappingNode {
		return false
	}

	joined.Content = slices.Concat(joined.Content, more.Content)
	all[i].value = &joined

	return true
}

func where(key string) string {
	if key == "" {
		return "the description"
	}
	return key
}

func items(n *yaml.Node) []*yaml.Node {
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

func (d *Document) mapping(n *yaml.Node, known []field, parent string) {
	for _, p := range d.pairs(n, parent) {
		i := slices.IndexFunc(known, func(f field) bool { return f.key == p.key.Value })
		if i < 0 {
			d.fail(p.key, "", finding.UnknownKey.New("unknown key %s in %s", quoteKey(parent, p.key), where(parent)).
				WithHint("%s", suggest(p.key.Value, known)))
			continue
		}

		key := join(parent, p.key.Value)
		d.positions[key] = position{line: p.key.Line, column: p.key.Column}
		if known[i].option == "names" {
			p.value = namesAsKeys(p.value)
		}

		d.value(p.value, known[i].value, key)
	}
	for _, f := range known {
		if key := join(parent, f.key); f.required && f.value.IsZero() && !d.failed[key] {
			d.fail(n, key, finding.MissingKey.New("%s lacks the key %q", where(parent), f.key).
				WithHint("add it. %s", f.doc))
		}
	}
}

func suggest(word string, known []field) string {
	if len(known) == 0 {
		return "this section takes no keys"
	}

	var keys []string
	for _, f := range known {
		keys = append(keys, f.key)
	}

	return text.SpellingHint(word, keys)
}

// namesAsKeys rewrites [a, {b: x}] and "a, b" as mappings.
func namesAsKeys(n *yaml.Node) *yaml.Node {
	const longestName = 40
	if _, isSwitch := booleans[strings.ToLower(n.Value)]; n.Kind == yaml.MappingNode || isNull(n) || isSwitch {
		return n
	}

	mapping := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line, Column: n.Column}
	for _, item := range items(n) {
		switch item = follow(item); item.Kind {
		case yaml.MappingNode:
			mapping.Content = append(mapping.Content, item.Content...)
		case yaml.ScalarNode:
			for _, word := range strings.Fields(strings.ReplaceAll(item.Value, ",", " ")) {
				name := *item
				name.Value = word
				if len(word) < longestName { // the capitals show a secret for what it is
					name.Value = strings.ToLower(word)
				}
				name.Tag = wordTag
				mapping.Content = append(mapping.Content, &name, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"})
			}
		default:
			return n
		}
	}

	return mapping
}

func (d *Document) list(n *yaml.Node, v reflect.Value, key string) {
	all := items(n)
	if index := indexKey(v.Type().Elem()); index != "" && n.Kind == yaml.MappingNode {
		all = d.indexed(n, index, key)
	}

	v.Set(reflect.MakeSlice(v.Type(), 0, len(all)))
	for i, item := range all {
		item = follow(item)
		if item.Kind == yaml.ScalarNode && (isNull(item) || item.Value == "") {
			continue
		}

		element := reflect.New(v.Type().Elem()).Elem()
		itemKey := fmt.Sprintf("%s[%d]", key, i)
		if element.Kind() == reflect.Struct {
			d.positions[itemKey] = position{line: item.Line, column: item.Column}
		}

		d.value(item, element, itemKey)
		if d.failed[itemKey] {
			d.failed[key] = true
		} else {
			v.Set(reflect.Append(v, element))
		}
	}
}

// indexed rewrites {a: {x: 1}} as [{index: a, x: 1}].
func (d *Document) indexed(n *yaml.Node, index, key string) []*yaml.Node {
	pairs := d.pairs(n, key)
	if slices.ContainsFunc(pairs, func(p pair) bool { return p.value.Kind != yaml.MappingNode }) {
		return items(n)
	}

	var all []*yaml.Node
	for _, p := range pairs {
		item := *p.value
		item.Content = append([]*yaml.Node{{Kind: yaml.ScalarNode, Value: index}, p.key}, item.Content...)
		all = append(all, &item)
	}

	return all
}

func (d *Document) table(n *yaml.Node, v reflect.Value, parent string) {
	v.Set(reflect.MakeMap(v.Type()))
	for _, p := range d.pairs(n, parent) {
		key := join(parent, p.key.Value)
		d.positions[key] = position{line: p.key.Line, column: p.key.Column}
		name := reflect.New(v.Type().Key()).Elem()
		element := reflect.New(v.Type().Elem()).Elem()
		d.scalar(p.key, name, key)
		d.value(p.value, element, key)
		if v.MapIndex(name).IsValid() {
			d.fail(p.key, key, finding.BadYAML.New("repeated key %q in %s", p.key.Value, parent).
				WithHint("it is another spelling of an earlier key; remove one"))
		} else if !d.failed[key] {
			v.SetMapIndex(name, element)
		}
	}
}

// tree appends n as JSON. A null is absent.
func (d *Document) tree(out []byte, n *yaml.Node, key string) []byte {
	comma := func(i int) {
		if i > 0 {
			out = append(out, ',')
		}
	}
	switch n = follow(n); n.Kind {
	case yaml.MappingNode:
		out = append(out, '{')
		pairs := slices.DeleteFunc(d.pairs(n, key), func(p pair) bool { return isNull(p.value) })
		for i, p := range pairs {
			comma(i)
			out = d.tree(append(d.tree(out, p.key, key), ':'), p.value, key)
		}
		return append(out, '}')
	case yaml.SequenceNode:
		out = append(out, '[')
		items := slices.DeleteFunc(slices.Clone(n.Content), func(item *yaml.Node) bool { return isNull(follow(item)) })
		for i, item := range items {
			comma(i)
			out = d.tree(out, item, key)
		}
		return append(out, ']')
	}

	return append(out, text.Quote(n.Value)...)
}
