package yamldoc

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

type sample struct {
	Text  string            `key:"text"`
	List  []string          `key:"list"`
	Table map[string]string `key:"table"`
	Tree  json.RawMessage   `key:"tree"`
	On    *struct{}         `key:"on"`
}

const clean = "text: 1.10\nlist: [é]\ntable: {a: 1.10}\ntree: {a: 1.10}\non:\n"

func TestSameAsClean(t *testing.T) {
	want := sample{"1.10", []string{"é"}, map[string]string{"a": "1.10"}, json.RawMessage(`{"a":"1.10"}`), &struct{}{}}
	forms := []string{
		clean, "\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), "---\n" + clean + "...\n",
		"text: &v 1.10\nlist: é\ntable: &t {a: *v}\ntree: {<<: *t}\non: true",
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
			forms = append(forms, encoded)
		}
	}
	for _, text := range forms {
		var got sample
		if _, err := Decode("f", []byte(text), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for text, want := range map[string]string{
		"on:\ntext: caf\xe9":                    "f:2: the text is not UTF-8\nhint: save the file as UTF-8",
		"table:\n\ta: b":                        "f:2: the line is indented with a tab",
		"on:\ntext:\u00a0a\nlist:":              "f:2: the line has a no-break space",
		"text: a\n---\ntext: b":                 "f:2: a second YAML document",
		"on:\nlist: *.zip":                      "f:2: not valid YAML",
		"text: {{.Version}}":                    "f:1:7: text takes a single value",
		"table: {a: b, a: c}":                   `f:1:15: repeated key "a"`,
		"tree: &a [*a]":                         "f:1: aliases make the description too large",
		bomb:                                    "aliases make the description too large",
		"text: " + strings.Repeat("a", MaxSize): "larger than 1 MiB",
	} {
		if _, err := Decode("f", []byte(text), &sample{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("table: &t {a: b}\ntree: {<<: [*t], c: [d]}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var got sample
		if _, err := Decode("f", data, &got); err == nil && got.Tree != nil && !json.Valid(got.Tree) {
			t.Errorf("the tree is %s", got.Tree)
		}
	})
}
