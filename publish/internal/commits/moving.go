package commits

import (
	"regexp"
	"strings"
)

// series is what is known of the versions that extend a shorter one, as 1.2.0 and 1.2.1 extend 1.2.
type series struct {
	oldest        int // the highest age
	hasFirstPatch bool
}

var (
	leadingNumbers = regexp.MustCompile(`^\d+(\.\d+)*`)
	firstPatch     = regexp.MustCompile(`^(0\.)*1$`)
	// movingEnd is that of a tag such as v1.x or v2-latest.
	movingEnd = regexp.MustCompile(`[.-](x|latest|stable)$`)
)

// seriesOf returns the series of some tags, by the version that each extends.
func seriesOf(tags []versionTag) map[string]series {
	all := map[string]series{}
	for _, tag := range tags {
		numbers := leadingNumbers.FindString(tag.version)
		for i, letter := range numbers {
			if letter != '.' {
				continue
			}

			short, rest := numbers[:i], numbers[i+1:]
			all[short] = series{
				oldest:        max(all[short].oldest, tag.age),
				hasFirstPatch: all[short].hasFirstPatch || firstPatch.MatchString(rest),
			}
		}
	}

	return all
}

// movingTags tells the tags that follow the newest release of a series, as v1 and v1.2 do beside v1.2.3.
type movingTags struct {
	series map[string]series
	// isLengthOfRelease has the counts of dots with which the project writes a release of its own.
	isLengthOfRelease map[int]bool
	ownLength         int
}

func dotsIn(version string) int { return strings.Count(leadingNumbers.FindString(version), ".") }

func newMovingTags(tags []versionTag, ownVersion string) movingTags {
	m := movingTags{series: seriesOf(tags), isLengthOfRelease: map[int]bool{}, ownLength: dotsIn(ownVersion)}
	for _, tag := range tags {
		_, hasSeries := m.series[tag.version]
		if isPlain := leadingNumbers.FindString(tag.version) == tag.version; isPlain && !hasSeries {
			m.isLengthOfRelease[dotsIn(tag.version)] = true
		}
	}

	return m
}

// has reports whether a tag moves. A short one does not if it has no series. Nor does it if the series comes after
// it, and either has a first patch, as v1.2.1 is that of v1.2, or the project has other releases as short.
func (m movingTags) has(tag versionTag) bool {
	if movingEnd.MatchString(tag.version) {
		return dotsIn(tag.version) < m.ownLength
	}

	longer, hasSeries := m.series[tag.version]
	looksLikeRelease := longer.hasFirstPatch || m.isLengthOfRelease[dotsIn(tag.version)]
	startsSeries := looksLikeRelease && tag.age > longer.oldest

	return hasSeries && !startsSeries
}
