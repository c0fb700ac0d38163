package yamldoc

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/internal/finding"
)

const maxErrors = 100

// Document remembers where the keys of a decoded file stand. A key is written
// as "formats.xpm.name" or "files[0].match".
type Document struct {
	file      string
	positions map[string]position
	failed    map[string]bool
	errs      []error
}

type position struct{ line, column int }

// Decode fills the structs that targets point to, which share the top-level
// keys. It goes on after an error and joins all that it finds. The Document is
// nil only if data is not YAML at all.
func Decode(file string, data []byte, targets ...any) (*Document, error) {
	root, err := parse(file, data)
	if err != nil {
		return nil, err
	}

	if n, kind := findSecret(root); n != nil {
		return nil, finding.SecretKey.New("%s:%d: a private key (%s) stands in the description", file, n.Line, kind).
			WithHint("put it in a file for key_file, or in the signer's variable; if it was committed, replace it")
	}

	if root.Kind != yaml.MappingNode {
		return nil, finding.BadYAML.New("%s:%d: expected keys with values", file, root.Line).
			WithHint(`start with a line such as "name: hello"`)
	}

	d := &Document{file: file, positions: map[string]position{}, failed: map[string]bool{}}
	d.mapping(root, fieldsOf(targets), "")

	return d, errors.Join(d.errs...)
}

// DecodeLoosely fills a struct with yaml tags from another program's file, as far as it fits.
func DecodeLoosely(data []byte, target any) { _ = yaml.Unmarshal(data, target) }

// Errorf returns an error placed at key, or at the nearest key above it that
// the file has. It returns nil if Decode has already refused that value.
func (d *Document) Errorf(key, format string, args ...any) error {
	if d.failed[key] {
		return nil
	}

	for ; key != ""; key = key[:max(0, strings.LastIndexAny(key, ".["))] {
		if at, ok := d.positions[key]; ok {
			return d.errorAt(at, fmt.Errorf(format, args...))
		}
	}

	return fmt.Errorf("%s: %w", d.file, fmt.Errorf(format, args...))
}

// Refused reports whether Decode has refused the key's value.
func (d *Document) Refused(key string) bool { return d.failed[key] }

// Has reports whether the file has the key, with any value.
func (d *Document) Has(key string) bool {
	_, ok := d.positions[key]
	return ok
}

func (d *Document) errorAt(at position, err error) error {
	return fmt.Errorf("%s:%d:%d: %w", d.file, at.line, at.column, err)
}

func (d *Document) fail(n *yaml.Node, key string, err error) {
	d.failed[key] = true
	if len(d.errs) < maxErrors {
		d.errs = append(d.errs, d.errorAt(position{line: n.Line, column: n.Column}, err))
	}
}

// field is a struct field with a key.
type field struct {
	key, option, doc string
	required         bool
	value            reflect.Value
}

// fieldsOf lists the fields of the structs that targets point to.
func fieldsOf(targets []any) []field {
	var all []field
	for _, target := range targets {
		all = append(all, fields(reflect.ValueOf(target).Elem())...)
	}

	return all
}

func fields(v reflect.Value) []field {
	var all []field
	for _, f := range reflect.VisibleFields(v.Type()) {
		if tag, ok := f.Tag.Lookup("key"); ok {
			key, option, _ := strings.Cut(tag, ",")
			all = append(all, field{
				key:      key,
				option:   option,
				doc:      f.Tag.Get("doc"),
				required: option == "required" || option == "index",
				value:    v.FieldByIndex(f.Index),
			})
		}
	}

	return all
}

// indexKey returns the key by which a list of t may be written as a mapping.
func indexKey(t reflect.Type) string {
	if t.Kind() == reflect.Struct {
		for _, f := range fields(reflect.New(t).Elem()) {
			if f.option == "index" {
				return f.key
			}
		}
	}
	return ""
}
