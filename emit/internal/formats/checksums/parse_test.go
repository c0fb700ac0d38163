package checksums

import (
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/text"
)

const sum = "d41d8cd98f00b204e9800998ecf8427e"

func TestParse(t *testing.T) {
	list := "\ufeff# comment\r\n" + strings.ToUpper(sum) + " *a b\r\n\nMD5 (x (1)) = " + sum + "\n\\" + sum + `  c\\d\n` + "\n" +
		"#" + sum[1:] + "  damaged\nSHA256 (short) = " + sum + "\n" + sum + "0  odd"
	entries, malformed := parse([]byte(list))
	if want := []entry{{"a b", sum, ""}, {"x (1)", sum, "md5"}, {"c\\d\n", sum, ""}}; !slices.Equal(entries, want) || !slices.Equal(malformed, []int{6, 7, 8}) {
		t.Errorf("got %q and %v", entries, malformed)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"name", ` *a\b`, sum + "  a\nMD5 (b) = " + sum, "\xff\xfea\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		entries, _ := parse([]byte(name))
		for _, e := range entries {
			if len(e.algorithms("")) == 0 {
				t.Errorf("%q fits no algorithm", e)
			}
		}
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return
		}
		if entries, _ := parse([]byte(text.HashLine(sum, name))); !slices.Equal(entries, []entry{{name: name, sum: sum}}) {
			t.Errorf("the name comes back as %q", entries)
		}
	})
}
