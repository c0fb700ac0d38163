// Package versions orders the versions of releases, tells a pre-release from a full one, and spells a version for
// each client.
//
// Start at [IsPrerelease], [Compare] and [Replaces]. words.go lists the words that it knows, and spellings.go has
// the clients' forms. numbers.go is for plain versions, such as those of glibc.
package versions

import (
	"cmp"
	"regexp"
	"strings"
)

// V is a regular expression for the letter that a tag may have before its version, as in v1.2.3 and v.1.2.3.
const V = `(?:[vV]\.?)`

var leadingV = regexp.MustCompile(`^` + V + `(\d)`)

// WithoutV drops that letter from the start of a version.
func WithoutV(written string) string { return leadingV.ReplaceAllString(written, "$1") }

// IsPrerelease reports whether a version has a word such as rc, beta or dev. A revision, as in 3.3-1, does not
// make one. A description may overrule this, so ask the release where there is one.
func IsPrerelease(written string) bool { return parse(written).isPrerelease() }

var numberAfterThree = regexp.MustCompile(`^(\d+\.\d+\.\d+)-[1-9]\d*$`)

// ReleaseOfNumbered returns 4.0.0 for 4.0.0-1, which is either its revision or a pre-release as npm counts them.
// For a version of another form it returns "".
func ReleaseOfNumbered(written string) string {
	if m := numberAfterThree.FindStringSubmatch(written); m != nil {
		return m[1]
	}

	return ""
}

// IsEarly reports whether a version's word claims less than a beta does, as dev, alpha and preview do.
func IsEarly(written string) bool {
	m := parse(written).firstEarlyMark()

	return m.stage < beta || m.word == "preview"
}

// UnknownWord returns the first word in a version's suffix that might mark a pre-release, for all that relgen
// knows. It returns "" if there is none, or if the version is a pre-release anyway.
func UnknownWord(written string) string {
	v := parse(written)
	if v.isPrerelease() {
		return ""
	}

	for _, m := range v.suffix {
		if _, isKnown := stages[m.word]; !isKnown && m.word != "" {
			return m.word
		}
	}

	return ""
}

// Compare is negative if a is the lower version, and 0 for two spellings of one version. A pre-release comes
// before its release, and any other suffix after it. Build data after a + breaks a tie.
//
// It sorts any list. To decide where a pointer goes, use [Replaces].
func Compare(a, b string) int { return compare(parse(a), parse(b)).sign }

// AreTied reports whether two versions do not show which is the newer, as 1.2.3 and 1.2.3-1 do not.
func AreTied(a, b string) bool { return !compare(parse(a), parse(b)).isSure }

// IsHigher reports whether a is the newer version, whichever was published first.
func IsHigher(a, b string) bool {
	order := compare(parse(a), parse(b))

	return order.isSure && order.sign > 0
}

// Replaces reports whether a version becomes the newest, if it is published after another. Of two that are tied,
// the later does.
func Replaces(later, earlier string) bool { return !IsHigher(earlier, later) }

// order is how one version stands to another.
type order struct {
	sign   int
	isSure bool // if not, the sign only serves to sort
}

func compare(a, b version) order {
	sign := cmp.Or(
		compareBools(a.prefix == "", b.prefix == ""),
		strings.Compare(a.prefix, b.prefix),
		CompareNumbers(a.numbers, b.numbers),
		compareBools(b.leadsUpToPlain(), a.leadsUpToPlain()),
	)
	if sign != 0 {
		return order{sign: sign, isSure: true}
	}
	if bySuffix := compareMarks(a.suffix, b.suffix); bySuffix.sign != 0 {
		return bySuffix
	}
	if byPresence := compareBools(a.build != nil, b.build != nil); byPresence != 0 {
		return order{sign: byPresence, isSure: true}
	}

	return compareMarks(a.build, b.build)
}

// leadsUpToPlain reports whether a version comes before the one with its numbers alone. 1.0.post1.dev2 does not.
func (v version) leadsUpToPlain() bool {
	return v.isPrerelease() && markAt(v.suffix, 0).stage != amended
}

// compareMarks goes by the first marks that differ.
func compareMarks(a, b []mark) order {
	for i := range max(len(a), len(b)) {
		if o := compareMark(markAt(a, i), markAt(b, i)); o.sign != 0 {
			return o
		}
	}

	return order{}
}

func compareMark(a, b mark) order {
	if a.stage != b.stage {
		isAgainstEarly := min(a.stage, b.stage) < plain
		isUndecided := a.stage == undecided || b.stage == undecided

		return order{sign: cmp.Compare(a.stage, b.stage), isSure: isAgainstEarly || !isUndecided}
	}
	if a.word != b.word {
		return order{sign: strings.Compare(a.word, b.word)}
	}

	return order{sign: CompareNumbers(a.numbers, b.numbers), isSure: true}
}

// compareBools puts false first.
func compareBools(a, b bool) int {
	if a == b {
		return 0
	}
	if a {
		return 1
	}

	return -1
}
