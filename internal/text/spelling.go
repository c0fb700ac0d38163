package text

import (
	"fmt"
	"slices"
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

// SpellingHint names the choice that word is probably a slip for, or else all choices.
func SpellingHint(word string, choices []string) string {
	nearest := Nearest(word, choices)
	length := len(Fold(word))
	if slips := distance(word, nearest); slips <= max(2, length/3) && slips < length {
		return fmt.Sprintf("did you mean %q?", nearest)
	}

	return "use one of " + strings.Join(choices, ", ")
}

// Nearest returns the choice that is spelled most like word.
func Nearest(word string, choices []string) string {
	if len(choices) == 0 {
		return ""
	}
	return slices.MinFunc(choices, func(a, b string) int { return distance(word, a) - distance(word, b) })
}

func distance(word, choice string) int {
	const longest = 64 // which bounds the work
	word = Fold(word)
	if len(word) > longest {
		return len(word)
	}

	return levenshtein.ComputeDistance(word, Fold(choice))
}
