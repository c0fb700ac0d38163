package changelog

import (
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/versions"
)

var (
	versionMark = regexp.MustCompile(`^[vr]\d`)
	leadingDate = regexp.MustCompile(`^((?:19|20)\d\d)[-.]?(0[1-9]|1[0-2])[-.]?([0-3]\d)(\D.*)?$`)
)

// unmarked returns a version in lower case, without the letter of v1.2.3 or r42.
func unmarked(version string) string {
	version = strings.ToLower(version)
	if versionMark.MatchString(version) {
		return version[1:]
	}

	return version
}

// isDate reports whether a version starts with a whole date, as 20260105 and 2026.01.05-rc1 do.
func isDate(version string) bool { return leadingDate.MatchString(unmarked(version)) }

// dotted spells a version that is a date with dots, so that it can be compared. Any other stays as it is.
func dotted(version string) string { return leadingDate.ReplaceAllString(version, "$1.$2.$3$4") }

// buildOf returns what stands after the + in a version.
func buildOf(version string) string {
	_, build, _ := strings.Cut(version, "+")

	return build
}

// isSameVersion reports whether two unmarked spellings mean one version. Build data counts only if both have it.
func isSameVersion(a, b string) bool {
	a, firstBuild, _ := strings.Cut(a, "+")
	b, secondBuild, _ := strings.Cut(b, "+")
	if firstBuild != "" && secondBuild != "" && firstBuild != secondBuild {
		return false
	}

	return versions.Compare(dotted(a), dotted(b)) == 0
}

// isOlder reports whether one unmarked version comes before another.
func isOlder(a, b string) bool { return versions.Compare(dotted(a), dotted(b)) < 0 }

var leadingNumbers = regexp.MustCompile(`^\d+(?:\.\d+)*`)

// numbersOf returns an unmarked version without its suffix, such as -rc.1.
func numbersOf(version string) string { return leadingNumbers.FindString(version) }

// isSpelledAlike reports whether two unmarked versions start with as many numbers.
func isSpelledAlike(a, b string) bool {
	return strings.Count(numbersOf(a), ".") == strings.Count(numbersOf(b), ".")
}
