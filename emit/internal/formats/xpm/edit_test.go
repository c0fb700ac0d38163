package xpm

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"
	"unicode/utf8"
)

var edits = map[string]string{
	`{"b":1}`:                                 `{"b":1,"a":{"b":["new"]}}`,
	`{"a":null}`:                              `{"a":{"b":["new"]}}`,
	`{"a":{"b":1},"\u0061":{"b":2}}`:          `{"a":{"b":1},"\u0061":{"b":["new"]}}`,
	`{ "a": { "b": [ "new" ] } }`:             `{ "a": { "b": [ "new" ] } }`,
	"\ufeff{\r\n    \"a\": {}\r\n}":           "\ufeff{\r\n    \"a\": {\r\n        \"b\": [\r\n            \"new\"\r\n        ]\r\n    }\r\n}",
	"{\n\t\"a\": {\n\t\t\"x\": 1e0\n\t}\n}\n": "{\n\t\"a\": {\n\t\t\"x\": 1e0,\n\t\t\"b\": [\n\t\t\t\"new\"\n\t\t]\n\t}\n}\n",
}

func edit(text []byte) ([]byte, error) {
	d := &document{text: text}
	d.set([]string{"new"}, "a", "b")
	return d.text, d.err
}

func TestEdit(t *testing.T) {
	for before, want := range edits {
		if got, err := edit([]byte(before)); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v; want %q", before, got, err, want)
		}
	}
}

// The trees here have no known shape.
func FuzzEdit(f *testing.F) {
	for before := range edits {
		f.Add([]byte(before))
	}
	f.Fuzz(func(t *testing.T, before []byte) {
		var want, got map[string]any
		after, err := edit(before)
		if json.Unmarshal(bytes.TrimPrefix(before, byteOrderMark), &want) != nil || want == nil || !utf8.Valid(before) {
			return
		}
		inner, ok := want["a"].(map[string]any)
		if !ok {
			inner = map[string]any{}
		}
		inner["b"], want["a"] = []any{"new"}, inner
		if err != nil || json.Unmarshal(bytes.TrimPrefix(after, byteOrderMark), &got) != nil ||
			!reflect.DeepEqual(got, want) {
			t.Fatalf("got %q, %v", after, err)
		}
		if again, err := edit(after); err != nil || !bytes.Equal(again, after) {
			t.Errorf("a second edit gives %q, %v", again, err)
		}
	})
}
