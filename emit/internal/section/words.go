package section

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

// SameWord reports whether two words are the same, apart from case, separators and
// a plural's s.
func SameWord(a, b string) bool {
	fold := func(word string) string { return strings.TrimSuffix(separators.Replace(strings.ToLower(word)), "s") }
	return fold(a) == fold(b)
}

// LookUp sets to to the known value that word is a spelling of.
func LookUp[T ~string](to *T, kind string, known []string, word []byte) error {
	i := slices.IndexFunc(known, func(k string) bool { return SameWord(k, string(word)) })
	if i < 0 {
		return finding.BadValue.New("unknown %s %q", kind, word).
			WithHint("use one of %s", strings.Join(known, ", "))
	}
	*to = T(known[i])
	return nil
}
