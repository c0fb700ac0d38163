// Package spelling compares words as people type them.
package spelling

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Separators may stand anywhere in a word without changing it.
const Separators = "-_. /"

// Fold reduces a word to lower case without separators.
func Fold(word string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(Separators, r) {
			return -1
		}
		return r
	}, strings.ToLower(word))
}

// Hint names the choice that word is probably a slip for, or else all choices.
func Hint(word string, choices []string) string {
	const longest = 64
	folded := Fold(word)
	best, bestDistance := "", max(2, len(folded)/3)+1
	for _, choice := range choices {
		if len(folded) > longest {
			break
		}
		if d := levenshtein.ComputeDistance(folded, Fold(choice)); d < bestDistance && d < len(folded) {
			best, bestDistance = choice, d
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use one of " + strings.Join(choices, ", ")
}
