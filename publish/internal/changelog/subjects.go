package changelog

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// kindWords make up the headings that sort a release's changes, such as "Bug Fixes" and "Changed".
var kindWords = strings.Fields(`add added additions api breaking bug bugs bugfix bugfixes changed chore chores code
	commits compatibility continuous contributors dependencies dependency deprecated deprecation deprecations docs
	documentation enhancement enhancements feature features fix fixed fixes highlights important improved improvement
	improvements incompatible integration internal issues known maintenance merged misc miscellaneous other
	performance pull refactor refactoring removals removed requests reverts security summary system tests thanks
	updated updates`)

// isKindOfChange reports whether a heading only says what kind of changes follow.
func (t title) isKindOfChange() bool {
	words := wordsOf(t.words)
	isOther := func(word string) bool { return !slices.Contains(kindWords, word) && !slices.Contains(fillers, word) }

	return len(words) > 0 && !slices.ContainsFunc(words, isOther)
}

// tellsOfChange reports whether a heading is a note by itself, as "Fixed a crash on start" is.
func (t title) tellsOfChange() bool {
	words := slices.DeleteFunc(wordsOf(withoutDates(t.words)), text.StartsWithDigit)
	isFileTitle := t.namesProduct || (len(words) > 0 && historyWord.MatchString(words[len(words)-1]))

	return len(words) > 1 && !isFileTitle && !t.isKindOfChange()
}

var (
	otherSubject = regexp.MustCompile(`^(?:(?:initial|first)(?: public)? (?:release|version|commit)|` +
		`contributing|how to contribute|licen[cs]e|licensing|copyright|versioning(?: policy)?|about|installation)$`)
	update = regexp.MustCompile(`^(?:updated?|upgraded?|bump(?:ed)?)(?: version)? to(?: version)?$`)
)

// isOtherSubject reports whether a heading starts the first release, or a part of the file that is about no release.
func (t title) isOtherSubject() bool { return otherSubject.MatchString(t.form()) }

// isUpdate reports whether a heading such as "Update to 1.2.2" may be that of the release which it mentions.
func (t title) isUpdate() bool { return t.mentions() && update.MatchString(t.form()) }
