package apt

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/versions"
)

// A deb's version is [EPOCH:]UPSTREAM[-REVISION].
var (
	epoch        = regexp.MustCompile(`^\d+:`)
	upstreamForm = regexp.MustCompile(`^\d[A-Za-z0-9.+~:-]*$`)
	revisionForm = regexp.MustCompile(`^[A-Za-z0-9.+~]+$`)
)

// isValidVersion reports whether dpkg takes a version.
func isValidVersion(version string) bool {
	upstream := epoch.ReplaceAllString(version, "")
	if hasEpoch := upstream != version; !hasEpoch && strings.Contains(version, ":") {
		return false
	}

	hyphen := strings.LastIndexByte(upstream, '-')
	if hyphen < 0 {
		return upstreamForm.MatchString(upstream)
	}

	return upstreamForm.MatchString(upstream[:hyphen]) && revisionForm.MatchString(upstream[hyphen+1:])
}

var (
	number       = regexp.MustCompile(`\d+`)
	firstNumbers = regexp.MustCompile(`\d+(\.\d+)*`)
	// packagersPart matches what a packager adds to a version, as in 1.2.3-1ubuntu1 and 1.2.3+deb12.
	packagersPart = regexp.MustCompile(`\+.*|-\d[^-]*$`)
	// suite matches those of Debian's suites that read like the mark of a pre-release.
	suite = regexp.MustCompile(`[~-](testing|unstable|experimental)\d*\b`)
	// earlyRevision matches a revision that has a pre-release's mark after it, as in 1.2.3-0~beta.
	earlyRevision = regexp.MustCompile(`-\d[\d.]*~`)
	// buildNumber matches the fourth number in 1.2.3.456. A single digit there is rather that of a later fix.
	buildNumber = regexp.MustCompile(`^(\d+\.\d+\.\d+)\.\d{2,}`)
)

// isVersionOf reports whether a deb's version stands for the release's, in Debian's spelling and with any epoch,
// revision, distribution or build number.
func isVersionOf(version, release string) bool {
	version = epoch.ReplaceAllString(version, "")
	release, _, _ = strings.Cut(release, "+")

	// Each of these parts may also be the release's own, so the version is tried with and without it.
	withoutSuite := suite.ReplaceAllString(version, "")
	withoutRevision := earlyRevision.ReplaceAllString(withoutSuite, "~")
	withoutBuild := buildNumber.ReplaceAllString(withoutSuite, "$1")

	return slices.ContainsFunc([]string{version, withoutSuite, withoutRevision, withoutBuild}, func(each string) bool {
		return spellsRelease(each, release)
	})
}

// spellsRelease reports whether a version without an epoch is the release's, apart from the packager's part.
func spellsRelease(version, release string) bool {
	upstream := packagersPart.ReplaceAllString(version, "")

	isEarly := versions.IsPrerelease(strings.ReplaceAll(upstream, "~", "-"))
	if isEarly && !versions.IsPrerelease(release) {
		return false
	}

	// The release's own ending may look like a revision, as in 3.0.0-0.
	if withoutPlus, _, _ := strings.Cut(version, "+"); withoutPlus == release {
		return true
	}

	// A date may have lost its hyphens, and a version such as r42 needs a digit before it.
	wanted := number.FindAllString(release, -1)
	if upstream == strings.Join(wanted, "") || upstream == "0~"+release {
		return true
	}

	// Further numbers after a dot make another version, unless they are zeros.
	own := firstNumbers.FindString(version)
	if versions.CompareNumbers(own, strings.Join(wanted, ".")) == 0 {
		return isEarly == versions.IsPrerelease(release)
	}

	stated := number.FindAllString(version, len(wanted))

	return versions.CompareNumbers(own, firstNumbers.FindString(release)) == 0 && slices.Equal(stated, wanted)
}
