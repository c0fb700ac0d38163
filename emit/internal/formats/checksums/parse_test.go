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
	const spaced = "D4 1D 8C D9 8F 00 B2 04  E9 80 09 98 EC F8 42 7E"

	for _, c := range []struct {
		list string
		want []entry
	}{
		{"\ufeff# comment\r\n" + strings.ToUpper(sum) + " *a b\r\n", []entry{{2, "a b", sum, ""}}},
		{"\nMD5 (x (1)) = " + sum, []entry{{2, "x (1)", sum, "MD5"}}},
		{`\` + sum + `  c\\d\n`, []entry{{1, "c\\d\n", sum, ""}}},
		{"CRC32 (x) = 00000000", []entry{{1, "x", "00000000", "CRC32"}}},
		{"a b  00000000  " + sum, []entry{{1, "a b", sum, ""}}},
		{"x: " + spaced[:23] + "\n   " + spaced[23:], []entry{{1, "x", sum, ""}}},
		{"MD5 hash of x:\r\n" + sum + "\r\nCertUtil: -hashfile command completed.\r\n", []entry{{1, "x", sum, "MD5"}}},
		{"MD5 hash of file x:\n" + strings.ToLower(spaced), []entry{{1, "x", sum, "MD5"}}},
		{"#" + sum[1:] + "  damaged\nSHA256 (short) = " + sum + "\n" + sum + "0  odd", []entry{
			{line: 1},
			{line: 2},
			{line: 3},
		}},
		{strings.Repeat("a", 3*maxLine) + "\n" + sum, []entry{{line: 1}, {2, "", sum, ""}}},
	} {
		if got := slices.Collect(parse([]byte(c.list))); !slices.Equal(got, c.want) {
			t.Errorf("%.200q gives %v, want %v", c.list, got, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"name", ` *a\b`, sum + "  a\nMD5 (b) = " + sum, "\xff\xfea\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		for e := range parse([]byte(name)) {
			if e.sum != "" && !e.isWellFormed() {
				t.Errorf("%v fits no algorithm", e)
			}
		}

		if name == "" || len(name) > 4096 || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return
		}
		entries := slices.Collect(parse([]byte(text.HashLine(sum, name))))
		if !slices.Equal(entries, []entry{{line: 1, name: name, sum: sum}}) {
			t.Errorf("the name comes back as %v", entries)
		}
	})
}
