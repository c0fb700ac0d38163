package texlive

import (
	"reflect"
	"strings"
	"testing"

	"github.com/relgen/relgen/build"
)

const stanzas = `name a
category Package
revision 2
longdesc one
longdesc two
docfiles size=1
 doc/a language="en" details="A b"
binfiles arch=windows size=3
 bin/windows/a.exe
catalogue-topics x

# A comment.
name b

`

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                      "no package",
		"name a":                "middle of a line",
		"revision 1\n":          "line 1: a package must start",
		"name a\nname b\n":      `line 2: "name" does not belong`,
		"name a\n\nname a\n":    "line 3: the package a is there twice",
		"name a\n file\n":       "line 2: a file stands outside",
		"name a\nrevision x\n":  `line 2: "x" is not a number`,
		stanzas + "name c\nx\n": `line 16: "x" does not belong`,
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(stanzas)
	f.Fuzz(func(t *testing.T, text string) {
		db, err := parse([]byte(text))
		if err != nil {
			return
		}
		if again, err := parse(db.text()); err != nil || !reflect.DeepEqual(again, db) {
			t.Errorf("written again, it is %q, %v", db.text(), err)
		}
	})
}

// Whatever users write comes back in the field that it was meant for.
func FuzzUsersText(f *testing.F) {
	for _, seed := range []string{"a\n\nname evil", `a" language="x`, "a\r\u0085\u2028 b", "#", strings.Repeat("word ", 40)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "?")
		s := &Section{
			Name:        "a",
			Executes:    []string{text},
			PostActions: []string{text},
			Catalogue:   map[string][]string{"x": {text}, "y": {"z"}},
			DocFiles:    []docFile{{"f", text, "en"}},
		}
		release := &build.Release{Summary: text, Description: text, License: text}
		want := s.describe(release)
		want.DocFiles = []docFile{{File: "doc/f"}}
		if err := s.annotate(release, want.DocFiles); err != nil {
			t.Fatal(err)
		}
		want.source = want.stanza()
		if db, err := parse([]byte(want.source)); err != nil || !reflect.DeepEqual(db, database{want}) {
			t.Errorf("%q comes back changed: %v", want.source, err)
		}
	})
}
