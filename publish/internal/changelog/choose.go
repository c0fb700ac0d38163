package changelog

import (
	"regexp"
	"slices"
)

// outline is a changelog with its headings, as seen for one release.
type outline struct {
	product
	text     string
	headings []heading

	hasOpenFence bool
}

func newOutline(p product, changelog string) outline {
	return outline{
		product:      p,
		text:         changelog,
		headings:     p.headingsOf(changelog),
		hasOpenFence: hasOpenFence(changelog),
	}
}

// isOwnVersion reports whether a heading has the release's version, whichever product it belongs to.
func (o outline) isOwnVersion(h heading) bool {
	return slices.ContainsFunc(h.versions, func(version string) bool { return isSameVersion(version, o.version) })
}

// isPlainRelease reports whether a heading can be nothing but the start of one of the product's versions.
func (h heading) isPlainRelease() bool {
	return len(h.versions) > 0 && h.owner == "" && !h.isSentence && !h.isOnlyDate
}

// ownHeadings returns the indexes of the headings below which the release's notes stand, or none if that cannot be
// told.
func (o outline) ownHeadings() []int {
	var own []int
	for i, h := range o.headings {
		if o.isOwnVersion(h) {
			own = append(own, i)
		}
	}

	own = o.withoutSubheadings(own)
	if len(own) > 0 && own[0] == 0 && o.hasTitleAboveHistory(len(own) > 1) {
		own = own[1:]
	}

	own = o.prefer(own, func(h heading) bool { return h.owner == "" })
	own = o.prefer(own, func(h heading) bool { return h.level != itemLevel })
	own = o.prefer(own, func(h heading) bool { return slices.Contains(h.versions, o.version) })
	own = o.prefer(own, heading.isMarked)
	own = o.preferNamed(own)
	if len(own) == 0 || o.differ(own) || o.mayBeAnothers(o.headings[own[0]]) {
		return nil
	}

	return own
}

// labelledHeading returns the index of a heading such as "1.2.3 (beta)" that stands for the release, or -1. It does so
// if no other heading has these numbers. In "1.2.3 - Preview: new UI" the word starts a remark, so there it is enough
// that no heading has the release's version.
func (o outline) labelledHeading() int {
	i := slices.IndexFunc(o.headings, func(h heading) bool {
		return h.unlabelled != "" && isSameVersion(h.unlabelled, o.version)
	})
	if i < 0 || slices.ContainsFunc(o.headings, o.isOwnVersion) {
		return -1
	}

	hasRival := slices.ContainsFunc(o.headings, func(h heading) bool {
		return h.start != o.headings[i].start && len(h.versions) > 0 && o.hasOwnNumbers(h.versions[0])
	})
	if hasRival && o.headings[i].remarkWords == 0 {
		return -1
	}

	return i
}

// hasOwnNumbers reports whether a version differs from the release's in its suffix at most.
func (p product) hasOwnNumbers(version string) bool {
	return isSameVersion(numbersOf(version), numbersOf(p.version))
}

// prefer returns those of some headings that pass a test, or all if none does.
func (o outline) prefer(indexes []int, passes func(heading) bool) []int {
	passed := slices.DeleteFunc(slices.Clone(indexes), func(i int) bool { return !passes(o.headings[i]) })
	if len(passed) == 0 {
		return indexes
	}

	return passed
}

// withoutSubheadings drops the headings that lie in another version's section, as "### libfoo 1.2.3" may.
func (o outline) withoutSubheadings(indexes []int) []int {
	isInside := make([]bool, len(o.headings))
	for i := 0; i < len(o.headings); i++ {
		if h := o.headings[i]; h.isPlainRelease() && !o.isOwnVersion(h) {
			outer := o.openingAt(i)
			isPart := func(later heading) bool { return later.level > h.level && !outer.judge(later).ends() }
			for ; i+1 < len(o.headings) && isPart(o.headings[i+1]); i++ {
				isInside[i+1] = true
			}
		}
	}

	return slices.DeleteFunc(indexes, func(i int) bool { return isInside[i] })
}

var historyWord = regexp.MustCompile(`\b(?:change ?log|history|news)\b`)

// hasTitleAboveHistory reports whether the first heading is the title of a whole history, although it has the
// release's version. isRepeated tells that another heading has that version too.
func (o outline) hasTitleAboveHistory(isRepeated bool) bool {
	first, rest := o.headings[0], o.headings[1:]
	hasPeer := slices.ContainsFunc(rest, func(h heading) bool { return h.level <= first.level })
	hasOthers := slices.ContainsFunc(rest, func(h heading) bool { return h.isPlainRelease() && !o.isOwnVersion(h) })

	return !hasPeer && hasOthers && historyWord.MatchString(first.words) && (isRepeated || !first.hasDate)
}

// preferNamed chooses among headings such as "1.2.3 (hello)" and "1.2.3 (agent)", or those below "hello" and "agent".
func (o outline) preferNamed(indexes []int) []int {
	if o.hasUnnamedRemark(indexes) {
		indexes = o.prefer(indexes, func(h heading) bool { return h.namesProduct || h.remarkWords == 0 })
	}

	nameLevels := o.nameLevels()

	return o.prefer(indexes, func(h heading) bool { return nameLevels[h.start] > 0 })
}

// nameLevels returns, by the start of each heading, the level of the one above it that is the product's name, or 0.
func (o outline) nameLevels() map[int]int {
	levels := map[int]int{}
	level := 0
	for _, h := range o.headings {
		if h.level <= level {
			level = 0
		}
		if h.namesProduct && len(h.versions) == 0 {
			level = h.level
		}
		levels[h.start] = level
	}

	return levels
}

// hasUnnamedRemark reports whether one of some headings names the product, while another has other words.
func (o outline) hasUnnamedRemark(indexes []int) bool {
	isNamed := func(i int) bool { return o.headings[i].namesProduct }
	hasRemark := func(i int) bool { return !isNamed(i) && o.headings[i].remarkWords > 0 }

	return slices.ContainsFunc(indexes, isNamed) && slices.ContainsFunc(indexes, hasRemark)
}

// differ reports whether some headings of one version belong to several products, or to several builds.
func (o outline) differ(indexes []int) bool {
	first := o.headings[indexes[0]]

	return slices.ContainsFunc(indexes, func(i int) bool {
		h := o.headings[i]

		return h.owner != first.owner || buildOf(h.versions[0]) != buildOf(first.versions[0])
	})
}

// mayBeAnothers reports whether a heading with an unknown name stands in a file that tells products apart. In any
// other file that name is taken for the product's, since a package is often called otherwise than its program.
func (o outline) mayBeAnothers(own heading) bool {
	if own.owner == "" {
		mayHaveNameAfter := !own.namesProduct && own.remarkWords > 0 && own.remarkWords <= longestRemark
		hasNameAfter := func(h heading) bool { return h.isNameAfter && h.level == own.level }

		return mayHaveNameAfter && slices.ContainsFunc(o.headings, hasNameAfter)
	}

	counts := map[string]int{}
	for _, h := range o.headings {
		if len(h.versions) == 0 || h.level > own.level || h.owner == own.owner {
			continue
		}

		counts[h.owner]++
		if h.namesProduct || (h.owner != "" && counts[h.owner] > 1) {
			return true
		}
	}

	return false
}
