package versions

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

const (
	npmNumber     = `(0|[1-9]\d{0,14})`
	npmIdentifier = `(0|[1-9]\d*|\d*[A-Za-z-][\dA-Za-z-]*)`
	npmSuffix     = `(-` + npmIdentifier + `(\.` + npmIdentifier + `)*)?`
	npmBuild      = `(\+[\dA-Za-z-]+(\.[\dA-Za-z-]+)*)?`
)

var npmForm = regexp.MustCompile(`^` + npmNumber + `(\.` + npmNumber + `){2}` + npmSuffix + npmBuild + `$`)

// NPM returns a version as npm spells it, or "" if it has no such spelling. One that npm takes stays as it is.
// Otherwise leading zeros go, and a pre-release such as 1.1.0c1 becomes 1.1.0-rc.1.
func NPM(written string) string {
	rest := strings.TrimLeft(written, digits+".")
	spelling := withoutLeadingZeros(strings.TrimSuffix(written, rest)) + rest

	if v := parse(written); !npmForm.MatchString(spelling) && v.prefix == "" && v.leadsUpToPlain() {
		spelling = withoutLeadingZeros(v.numbers) + "-" + npmIdentifiers(v.suffix)
		if _, build, hasBuild := strings.Cut(written, "+"); hasBuild {
			spelling += "+" + build
		}
	}

	if !npmForm.MatchString(spelling) {
		return ""
	}

	return spelling
}

func npmIdentifiers(marks []mark) string {
	var all []string
	for _, m := range marks {
		all = append(all, m.word, withoutLeadingZeros(m.numbers))
	}
	all = slices.DeleteFunc(all, func(identifier string) bool { return identifier == "" })

	return strings.Join(all, ".")
}

// gluedCount matches an identifier such as rc10, which npm compares letter by letter. A date sorts well that way.
var gluedCount = regexp.MustCompile(`[-.][A-Za-z]+[1-9]\d{1,3}(\.|$)`)

// NPMsMistake says how npm misplaces a spelling of its own among the project's other versions, or returns "".
func NPMsMistake(spelling string) string {
	withoutBuild, _, _ := strings.Cut(spelling, "+")
	v := parse(spelling)
	if markAt(v.suffix, 0).stage == amended {
		return "takes it for a pre-release of " + v.numbers
	}
	if v.isPrerelease() && gluedCount.MatchString(withoutBuild) {
		return "sorts a number with no dot before it by its first digit, so that rc10 comes before rc9"
	}

	return ""
}

var pythonStages = map[stage]string{alpha: "a", beta: "b", preview: "rc", candidate: "rc"}

// Python returns a version's normal form by PEP 440, or "" if it has none that PyPI takes. Python knows a
// pre-release only by its version, so one that does not show it becomes a development version.
func Python(written string, isPrerelease bool) string {
	v := parse(written)
	if v.prefix != "" || v.numbers == "" || strings.Contains(written, "+") {
		return ""
	}

	spelling := withoutLeadingZeros(v.numbers)
	rest := v.suffix
	if next := markAt(rest, 0); pythonStages[next.stage] != "" && next.hasOneNumber() {
		spelling += pythonStages[next.stage] + next.firstNumber()
		rest = rest[1:]
	}

	needsMark := isPrerelease && !v.isPrerelease()
	next := markAt(rest, 0)
	isRevision := next.stage == undecided && next.word == "" && !needsMark
	if (next.stage == amended || isRevision) && next.hasOneNumber() {
		spelling += ".post" + next.firstNumber()
		rest = rest[1:]
	}

	// A development version keeps its first number. Python has no room for a branch's name or a commit's hash.
	if needsMark {
		numbered := slices.DeleteFunc(slices.Clone(rest), func(m mark) bool { return m.numbers == "" })

		return spelling + ".dev" + markAt(numbered, 0).firstNumber()
	}
	if next := markAt(rest, 0); next.stage == development {
		return spelling + ".dev" + next.firstNumber()
	}
	if len(rest) > 0 {
		return ""
	}

	return spelling
}

func (m mark) hasOneNumber() bool { return !strings.Contains(m.numbers, ".") }

// firstNumber is 0 for a mark that has none.
func (m mark) firstNumber() string {
	first, _, _ := strings.Cut(m.numbers, ".")

	return cmp.Or(withoutLeadingZeros(first), "0")
}

var leadingZeros = regexp.MustCompile(`\b0+(\d)`)

func withoutLeadingZeros(numbers string) string { return leadingZeros.ReplaceAllString(numbers, "$1") }
