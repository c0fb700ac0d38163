package platform

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

const stages = `alpha|beta|rc|preview|pre|dev|snapshot|nightly|next`

var (
	dottedVersion = regexp.MustCompile(`^v?(\d+(?:\.\d+)+(?:[a-z]\d*\b)?` +
		`(?:[-.~_]?(?:` + stages + `)(?:[-.]?\d+)*(?:-[0-9a-f]{7,12})?|-\d+(?:\.\d+)*)?` +
		`(?:\+[0-9a-z]+(?:\.\d+)*)?)`)
	wholeVersion    = regexp.MustCompile(`^v?(\d{4}-\d\d-\d\d|\d+)`)
	packageRevision = regexp.MustCompile(`-\d+(\.\d+)*$`)
)

// Version returns the version in a file's name, or "". It passes over the
// releases of systems and runtimes, as in "ubuntu-22.04" and "glibc-2.17".
func Version(file, project string) string {
	stem, end := splitEnding(lower(file))
	words := tokenize(stem, project, "")
	for i, t := range words {
		followsProject := i > 0 && words[i-1].role == projectWord
		isGlued := t.start > 0 && isAlphanumeric(stem[t.start-1])
		if t.role != unknownWord || (isGlued && !followsProject) {
			continue
		}
		if i > 0 && words[i-1].role == unknownWord && isDigit(stem[words[i-1].end-1]) && stem[t.start-1] == '.' {
			continue // inside some other number
		}

		// A platform word ends the version: "1.2.3-386".
		limit := len(stem)
		if j := slices.IndexFunc(words[i:], func(w token) bool {
			return w.role == platformWord && w.darwinArch == ""
		}); j >= 0 {
			limit = words[i+j].start
		}

		m := dottedVersion.FindStringSubmatchIndex(stem[t.start:limit])
		if m == nil && followsProject {
			m = wholeVersion.FindStringSubmatchIndex(stem[t.start:limit])
		}
		if m == nil || (t.start+m[1] < limit && isAlphanumeric(stem[t.start+m[1]])) {
			continue
		}

		version := file[t.start+m[2] : t.start+m[3]]
		if i > 0 && t.text[0] != 'v' && strings.Count(version, ".") == 1 && isReleased(words[i-1]) {
			continue
		}
		isPackage := end.class == trait.Installer && end.os == trait.Linux
		if upstream := packageRevision.ReplaceAllString(version, ""); isPackage && !strings.Contains(upstream, "-") {
			version = upstream
		}

		return strings.NewReplacer("~", "-", "_", "-").Replace(version)
	}

	return ""
}

// isReleased reports whether a number after the word is that word's release.
func isReleased(t token) bool {
	isArchitecture := t.arch != "" || t.archHint != ""
	hasNoReleases := slices.Contains([]string{trait.Linux, trait.Windows, trait.Source}, t.os)

	return t.role == platformWord && !isArchitecture && !hasNoReleases
}

// OtherVersion returns the version in a file's name if it is not the given
// one. A packager's revision, as in "1.2.3-1", makes no other version.
// Nor does build data, as in "1.2.3+deb12", where the given version has none.
func OtherVersion(file, project, version string) string {
	own := Version(file, project)
	if own == "" || version == "" {
		return ""
	}

	bare := own
	if !strings.Contains(version, "+") {
		bare, _, _ = strings.Cut(own, "+")
	}
	if isSpellingOf(bare, version) || isSpellingOf(packageRevision.ReplaceAllString(bare, ""), version) {
		return ""
	}

	// The name may spell the version out beyond what Version recognizes, or
	// beside the version of something else.
	stem, _ := splitEnding(lower(file))
	spelled := slices.ContainsFunc(tokenize(stem, project, version), func(t token) bool {
		return t.role == versionWord
	})
	holds := strings.Contains(strings.Join(versionParts(own), "."), strings.Join(versionParts(version), "."))
	if spelled && (!holds || strings.HasSuffix(own, "-"+version)) {
		return ""
	}

	return own
}

var (
	versionPart  = regexp.MustCompile(`\d+|[a-z]+`)
	firstNumbers = regexp.MustCompile(`^\d+(\.\d+)*`)
	shortStage   = regexp.MustCompile(`(\d)([ab])(\d)`)
)

// versionParts lists the numbers and words of a version, whatever stands between them.
func versionParts(version string) []string {
	spelledOut := shortStage.ReplaceAllStringFunc(
		lower(version),
		strings.NewReplacer("a", "alpha", "b", "beta").Replace,
	)
	return versionPart.FindAllString(spelledOut, -1)
}

// isSpellingOf reports whether own is the version, less its build data, with
// further zeros, or cut down to its series, as 1 is for 1.2.3.
func isSpellingOf(own, version string) bool {
	bare, _, _ := strings.Cut(version, "+")
	parts := versionParts(own)
	if slices.Equal(parts, versionParts(version)) || slices.Equal(parts, versionParts(bare)) {
		return true
	}

	numbers := firstNumbers.FindString(version)
	if own != firstNumbers.FindString(own) {
		return false
	}

	return strings.HasPrefix(numbers, own+".") || (numbers == bare && versions.CompareNumbers(own, numbers) == 0)
}
