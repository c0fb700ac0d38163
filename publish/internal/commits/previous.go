package commits

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/git"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
)

// versionTag is a tag of the release's own product.
type versionTag struct {
	name, version, hash string
	age                 int // the place of its commit in the history, where the release's own is 0
}

// outside is the age of a tag that the release does not descend from.
const outside = -1

// previousTag returns the tag of the release before the job's, or "". That is the nearest by ancestry: no other
// release lies between the two. Where a merged maintenance branch brings a second such release, the higher version
// wins, since users come from that one.
func previousTag(j job.Job, hashes map[string]string, history []git.Commit) string {
	own := productTags(j, hashes, history)
	series := seriesOf(own)

	var earlier []versionTag
	isReleased := map[string]bool{}
	for _, tag := range own {
		if mayPrecede(tag, j) && !isMoving(tag, series) {
			earlier = append(earlier, tag)
			isReleased[tag.hash] = true
		}
	}

	isBehindRelease := ancestorsOf(history, isReleased)
	nearest := slices.DeleteFunc(earlier, func(tag versionTag) bool { return isBehindRelease[tag.hash] })
	if len(nearest) == 0 {
		return ""
	}

	return slices.MaxFunc(nearest, compareTags).name
}

func productTags(j job.Job, hashes map[string]string, history []git.Commit) (own []versionTag) {
	ages := make(map[string]int, len(history))
	for age, commit := range history {
		ages[commit.Hash] = age
	}

	release := host.Release{Name: j.Name, Version: j.Version, Tag: j.Tag}
	for name, hash := range hashes {
		age, isInHistory := ages[hash]
		if !isInHistory {
			age = outside
		}

		if version := release.VersionOf(name); version != "" {
			own = append(own, versionTag{name: name, version: version, hash: hash, age: age})
		}
	}

	return own
}

// mayPrecede reports whether a tag's place and kind let it be the job's previous release.
func mayPrecede(tag versionTag, j job.Job) bool {
	if tag.age == outside || tag.name == j.Tag || tag.version == j.Version {
		return false
	}
	if versions.IsPrerelease(tag.version) && !j.IsPrerelease {
		return false
	}

	// On the release's own commit, only the versions tell which came first.
	return tag.age > 0 || versions.Compare(tag.version, j.Version) < 0
}

func compareTags(a, b versionTag) int {
	return cmp.Or(versions.Compare(a.version, b.version), strings.Compare(a.name, b.name))
}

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

// isMoving reports whether a tag follows the newest release of a series, as v1 and v1.2 do beside v1.2.3. Such a
// short tag is a release of its own if it has no series, or if that comes after it and has a first patch, as v1.2.1
// is that of v1.2.
func isMoving(tag versionTag, all map[string]series) bool {
	if movingEnd.MatchString(tag.version) {
		return true
	}

	longer, hasSeries := all[tag.version]
	startsSeries := longer.hasFirstPatch && tag.age > longer.oldest

	return hasSeries && !startsSeries
}

// ancestorsOf returns the hashes of the commits that lie behind one of the given ones.
func ancestorsOf(history []git.Commit, isGiven map[string]bool) map[string]bool {
	isAncestor := map[string]bool{}
	for _, commit := range history {
		if isGiven[commit.Hash] || isAncestor[commit.Hash] {
			for _, parent := range commit.Parents {
				isAncestor[parent] = true
			}
		}
	}

	return isAncestor
}

// since returns the history without the commit of a hash and its ancestors. An empty hash leaves all.
func since(history []git.Commit, hash string) []git.Commit {
	isOld := ancestorsOf(history, map[string]bool{hash: true})
	isOld[hash] = true

	return slices.DeleteFunc(slices.Clone(history), func(commit git.Commit) bool { return isOld[commit.Hash] })
}
