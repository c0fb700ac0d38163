package commits

import (
	"cmp"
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
	moving := newMovingTags(own, j.Version)

	earlier := slices.DeleteFunc(own, func(tag versionTag) bool { return !mayPrecede(tag, j) || moving.has(tag) })
	earlier = preferAlike(earlier, j.Version)

	isReleased := map[string]bool{}
	for _, tag := range earlier {
		isReleased[tag.hash] = true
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

	spellings := spellingsOf(j)
	for name, hash := range hashes {
		age, isInHistory := ages[hash]
		if !isInHistory {
			age = outside
		}

		for _, release := range spellings {
			if version := release.VersionOf(name); version != "" {
				own = append(own, versionTag{name: name, version: version, hash: hash, age: age})

				break
			}
		}
	}

	return own
}

// spellingsOf returns the job's release under each tag that the product may have used. The repository's main product
// may have gone from hello-1.2.2 to v1.2.3. Any other prefix is all that tells a product's tags from the others'.
func spellingsOf(j job.Job) (all []host.Release) {
	tags := []string{j.Tag}
	if versions.WithoutV(strings.TrimPrefix(j.Tag, "release-")) == j.Version {
		tags = []string{j.Version, "release-" + j.Version, j.Name + "-" + j.Version}
	}

	for _, tag := range tags {
		all = append(all, host.Release{Name: j.Name, Version: j.Version, Tag: tag})
	}

	return all
}

// preferAlike keeps the tags whose versions are written as the release's own, if there is any. Beside 1.2.3, that
// drops a build's number, a date and 1.2.2-backup.
func preferAlike(tags []versionTag, version string) []versionTag {
	hasDot := func(v string) bool { return strings.Contains(leadingNumbers.FindString(v), ".") }
	ownWord := versions.UnknownWord(version)

	alike := slices.DeleteFunc(slices.Clone(tags), func(tag versionTag) bool {
		word := versions.UnknownWord(tag.version)

		return hasDot(tag.version) != hasDot(version) || (word != "" && word != ownWord)
	})
	if len(alike) == 0 {
		return tags
	}

	return alike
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
