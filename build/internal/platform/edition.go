package platform

import (
	"regexp"
	"slices"
	"strings"
)

// What a word of a name may say of how the file is used.
const (
	SaysPortable = "portable"
	SaysSetup    = "setup"
	SaysAny      = "any"
)

var packagedWords = Vocabulary{
	{Name: SaysPortable},
	{Name: SaysSetup, Spellings: "installer"},
	{Name: SaysAny, Spellings: "noarch"},
}

// packagingWords say how a build was packed or for which vendor, and not what it is.
var packagingWords = strings.Fields(`
	bin binary binaries dist distribution release build package pkg bundle archive install exe app tar zip
	alpha beta rc nightly snapshot stable latest standalone signed notarized stripped shared dynamic generic native default
	unknown pc none os x eabi eabihf hf sf hardfloat softfloat bit version v`)

var numberWord = regexp.MustCompile(`^v?\d+$`)

// readOtherWords finds the words that may name an edition. A number counts only after such a word, as
// in cuda-12. Elsewhere it is a revision, or the release of a system.
func (n *Name) readOtherWords(words []token) {
	followsOther := false
	for _, t := range words {
		packaged, isPackaged := packagedWords.Find(t.text)
		isOther := t.role == unknownWord && !isPackaged && !slices.Contains(packagingWords, t.text)
		if t.role == unknownWord && isPackaged {
			n.Packaged = packaged
		}

		followsOther = isOther && (followsOther || !numberWord.MatchString(t.text))
		if followsOther {
			n.Words = append(n.Words, t.text)
		}
	}
}
