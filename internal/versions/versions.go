// Package versions orders the versions of releases, and tells a pre-release from a full one.
//
// Start at [IsPrerelease] and [Compare]. numbers.go is for plain versions, such as those of glibc.
package versions

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// stages are the words of a pre-release, by how close each is to the release.
var stages = map[string]int{
	"dev": 1, "devel": 1, "snapshot": 1, "nightly": 1, "canary": 1, "next": 1, "edge": 1, "unstable": 1,
	"experimental": 1, "insiders": 1, "test": 1,
	"alpha": 2, "ea": 2, "milestone": 2,
	"beta": 3,
	"pre":  4, "preview": 4, "prerelease": 4,
	"rc": 5, "cr": 5,
}

// shortStages count only before a number, since 1.1.1a comes after 1.1.1.
var shortStages = map[string]int{"a": stages["alpha"], "m": stages["milestone"], "b": stages["beta"]}

// released is the stage of a version that has none of those words.
const released = 6

var wordOrNumber = regexp.MustCompile(`\d+|[a-z]+`)

// version is a version without its build data, in parts.
type version struct {
	numbers string   // at its start, with dots
	suffix  []string // the words and numbers after those
	stage   int
}

func parse(written string) version {
	written, _, _ = strings.Cut(strings.ToLower(written), "+")
	rest := strings.TrimLeft(written, "0123456789.")
	v := version{numbers: strings.TrimSuffix(written, rest), suffix: wordOrNumber.FindAllString(rest, -1)}

	for i, word := range v.suffix {
		v.stage = cmp.Or(v.stage, stages[word])
		if isNumbered := i+1 < len(v.suffix) && text.StartsWithDigit(v.suffix[i+1]); isNumbered && i == 0 {
			v.stage = cmp.Or(v.stage, shortStages[word])
		}
	}
	v.stage = cmp.Or(v.stage, released)

	return v
}

// IsPrerelease reports whether a version has a word such as rc, beta or dev. A plain revision, as
// in 3.3-1, does not make one.
func IsPrerelease(written string) bool { return parse(written).stage != released }

// Compare is negative if a is the earlier version. A pre-release comes before its release, and any
// other suffix after it. Build data after a + does not count.
func Compare(a, b string) int {
	first, second := parse(a), parse(b)

	return cmp.Or(
		CompareNumbers(first.numbers, second.numbers),
		cmp.Compare(first.stage, second.stage),
		slices.CompareFunc(first.suffix, second.suffix, compareParts),
	)
}

func compareParts(a, b string) int {
	if text.StartsWithDigit(a) && text.StartsWithDigit(b) {
		return CompareNumbers(a, b)
	}

	return strings.Compare(a, b)
}
