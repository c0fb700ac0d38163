package description

import (
	"regexp"
	"slices"
	"strings"

	"github.com/github/go-spdx/v2/spdxexp"
	"github.com/github/go-spdx/v2/spdxexp/spdxlicenses"
)

var licenseWord = regexp.MustCompile(`[\w.-]+`)

// SpellSPDX corrects the letter case of an SPDX expression and nothing else. It
// returns "" for any other text.
func SpellSPDX(expression string) string {
	const longest = 1024
	if expression == "" || len(expression) > longest {
		return ""
	}

	spelled := licenseWord.ReplaceAllStringFunc(expression, spellSPDXWord)
	if valid, _ := spdxexp.ValidateLicenses([]string{spelled}); !valid {
		return ""
	}

	return spelled
}

func spellSPDXWord(word string) string {
	if operator := strings.ToUpper(word); slices.Contains([]string{"AND", "OR", "WITH"}, operator) {
		return operator
	}

	for _, lookUp := range []func(string) (bool, string){
		spdxlicenses.IsActiveLicense, spdxlicenses.IsDeprecatedLicense, spdxlicenses.IsException,
	} {
		if known, id := lookUp(word); known {
			return id
		}
	}

	return word
}
