package changelog

import (
	"slices"
	"strings"
)

// verdict is what a later heading means for a release's section. The two in the middle are told in a note.
type verdict int

const (
	inside verdict = iota
	probablyInside
	probablyOutside
	outside
)

func (v verdict) ends() bool { return v >= probablyOutside }

// opening is the heading that starts a release's section, with what is needed to judge those after it.
type opening struct {
	heading
	first       heading // the heading with which the notes begin, if they begin with one
	nextVersion string  // of the next release at this level or above, if there is one
	nameLevel   int     // of the heading above that is the product's name, or 0
}

// openingAt returns the opening for the version's heading at an index.
func (o outline) openingAt(i int) opening {
	own, rest := opening{heading: o.headings[i]}, o.headings[i+1:]
	if len(rest) > 0 && isBlank(o.text[own.end:rest[0].start]) {
		own.first = rest[0]
	}

	isNextRelease := func(h heading) bool {
		return h.level <= own.level && len(h.versions) > 0 && (h.owner == "" || h.owner == own.owner)
	}
	if next := slices.IndexFunc(rest, isNextRelease); next >= 0 {
		own.nextVersion = rest[next].versions[0]
	}

	return own
}

// endOf returns the offset at which the section of the heading at an index ends, and the doubts about it.
func (o outline) endOf(i, nameLevel int) (end int, doubts []doubt) {
	own, rest := o.openingAt(i), o.headings[i+1:]
	own.nameLevel = nameLevel

	end = len(o.text)
	next := slices.IndexFunc(rest, func(h heading) bool { return own.judge(h).ends() })
	if next >= 0 {
		// A heading right above the next version, such as its year, belongs to that.
		for next > 0 && rest[next-1].level < rest[next].level && rest[next-1].level < own.level &&
			isBlank(o.text[rest[next-1].end:rest[next].start]) {
			next--
		}

		end = rest[next].start
		if own.judge(rest[next]) == probablyOutside {
			doubts = append(doubts, endsAt(o.lineOf(rest[next])))
		}
		rest = rest[:next]
	}

	if h, isFound := o.fencedRelease(own, end); isFound {
		if o.hasOpenFence {
			return h.start, []doubt{endsInCode(o.lineOf(h))}
		}

		doubts = append(doubts, includesInCode(o.lineOf(h)))
	}
	if kept := slices.IndexFunc(rest, func(h heading) bool { return own.judge(h) == probablyInside }); kept >= 0 {
		doubts = append(doubts, includes(o.lineOf(rest[kept])))
	}

	return end, doubts
}

// judge tells whether a later heading still belongs to the section.
func (own opening) judge(later heading) verdict {
	isDeeper := later.level > own.level
	switch {
	case later.isUnreleased || later.isGroup:
		if !isDeeper || (later.isMarked() && later.form() == "unreleased") {
			return outside
		}

		return probablyInside
	case len(later.versions) == 0 && isDeeper:
		return inside
	case len(later.versions) == 0:
		return own.judgeSubject(later)
	case isDeeper:
		return own.judgeDeeperVersion(later)
	}

	return own.judgeVersion(later)
}

// judgeSubject judges a heading without a version of its own, at the release's level or above.
func (own opening) judgeSubject(later heading) verdict {
	isUpdate := later.isUpdate() && isOlder(later.mentioned, own.versions[0])
	isNumbered := numbers.MatchString(later.words) && later.start != own.first.start
	hasSameForm := isNumbered && later.level == own.level && later.form() == own.form()
	if hasSameForm || isUpdate || (later.mentions() && later.hasDate) || later.isOtherSubject() {
		return outside
	}

	// The notes' own headings may stand too high.
	isLikeFirst := later.level == own.first.level
	if later.isKindOfChange() || later.start == own.first.start {
		return inside
	}

	isHigher := own.isMarked() && later.level < own.level && !isLikeFirst
	if isHigher && (own.nextVersion == "" || later.level <= own.nameLevel) {
		return probablyOutside
	}

	return probablyInside
}

// judgeVersion judges a heading with a version, at the release's level or above.
func (own opening) judgeVersion(later heading) verdict {
	version := later.versions[0]
	if later.hasDate || later.isOnlyDate || later.form() == own.form() {
		return outside
	}

	isSameOwner := later.owner == own.owner || later.owner == ""
	isRepeated := isSameVersion(version, own.versions[0])
	switch {
	case isSameOwner && (isRepeated || isOlder(version, own.versions[0]) || own.isWordedLike(later)):
		return outside
	case isSameOwner || later.isSentence || !own.isWordedLike(later):
		return probablyInside
	case isRepeated || (own.isNamed() && isSpelledAlike(version, own.versions[0])):
		return outside // another product's release
	}

	return probablyOutside
}

// judgeDeeperVersion judges a heading with a version, below the release's level. Some tools give a patch release a
// deeper heading than a minor one, and a file may change its style.
func (own opening) judgeDeeperVersion(later heading) verdict {
	version := later.versions[0]
	isSameOwner := later.owner == own.owner || later.owner == ""
	if !isSameOwner || isSameVersion(version, own.versions[0]) || later.isOnlyDate || later.level == itemLevel {
		return inside
	}
	if later.hasDate {
		return outside
	}
	if !later.isMarked() && later.remarkWords > 0 {
		return inside
	}

	isInOrder := own.isInOrder(version)
	isEarlier := isOlder(version, own.versions[0])
	isAlike := isSpelledAlike(version, own.versions[0])
	looksLikeRelease := later.isMarked() && own.isWordedLike(later)
	hasSameWords := looksLikeRelease && later.form() == own.form()
	isNumberedPart := own.first.hasWordAfter && later.level == own.first.level // as "1.1 Overview" is
	isWordedLine := later.level == plainLevel && later.form() != ""            // as "Version 1.1" is
	switch {
	case hasSameWords && isInOrder:
		return outside
	case hasSameWords:
		return probablyOutside
	case !isInOrder || isNumberedPart:
		return probablyInside
	case looksLikeRelease && !later.hasWordAfter && (isAlike || isEarlier):
		return outside
	case isEarlier && (isAlike || isWordedLine):
		return probablyOutside
	}

	return probablyInside
}

// isWordedLike reports whether a heading gives its version as a release's does. "Notes for 2.0" and "v2" do so only
// where the release's own heading is of that kind.
func (own opening) isWordedLike(later heading) bool {
	if strings.Contains(own.versions[0], ".") && !strings.Contains(later.versions[0], ".") {
		return false
	}

	return !later.isPhrase || wordsOf(later.words)[0] == wordsOf(own.words)[0]
}

// isInOrder reports whether a version lies between the release and the next one in the file, if there is one.
func (own opening) isInOrder(version string) bool {
	if own.nextVersion == "" {
		return true
	}
	if isOlder(own.nextVersion, own.versions[0]) {
		return isOlder(own.nextVersion, version) && isOlder(version, own.versions[0])
	}

	return isOlder(own.versions[0], version) && isOlder(version, own.nextVersion)
}
