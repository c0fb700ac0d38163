package changelog

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/relgen/relgen/internal/text"
)

// product is the release whose notes are wanted.
type product struct {
	names   []string // each in lower case, with only its letters and digits
	version string   // unmarked
}

func newProduct(version string, names ...string) product {
	p := product{version: unmarked(version)}
	for _, name := range names {
		if words := wordsOf(name); len(words) > 0 {
			p.names = append(p.names, strings.Join(words, ""))
		}
	}

	// "Hello Pro" must be looked for before "hello".
	slices.SortFunc(p.names, func(a, b string) int { return len(b) - len(a) })

	return p
}

// title is what the words of a heading say.
type title struct {
	words      string   // in lower case, without markup
	versions   []string // whose notes follow, unmarked; mostly one
	owner      string   // the words before the version that may name another product
	mentioned  string   // the version that it only speaks of, as "Upgrading from 1.0" does
	unlabelled string   // its version without a word beside it that may be a mere label, as in "1.2.3 (beta)"

	namesProduct bool // it has the product's name, and no other
	isNameAfter  bool // that name follows the version, as in "1.2.3 (hello)"
	isPhrase     bool // the words before the version lead up to it, as in "Notes for 2.0"
	hasWordAfter bool // a word follows the version directly, as in "1.1 Overview"
	hasDate      bool
	isOnlyDate   bool // its version is a date, while the product's is none
	isSentence   bool // that word starts a remark, as in "2.0 is near"
	isAside      bool // all that follows the version stands in brackets
	remarkWords  int  // how many words follow the version, dates aside

	isUnreleased bool
	isGroup      bool // it stands above several versions, as "1.x" and "Older releases" do
}

func (t title) mentions() bool { return t.mentioned != "" }

func (t title) isNamed() bool { return t.namesProduct || t.owner != "" }

var numberOrStage = regexp.MustCompile(`\d|^(?:rc|alpha|beta)$`)

// form returns the words of a title without its numbers and dates, and without a suffix such as that of 43.rc.
func (t title) form() string {
	return strings.Join(slices.DeleteFunc(wordsOf(withoutDates(t.words)), numberOrStage.MatchString), " ")
}

const (
	monthPattern = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	dayPattern   = `\d\d?(?:st|nd|rd|th|\.)?`
	yearPattern  = `(?:19|20)\d\d`
	stagePattern = `(release[ -]candidate|rc|alpha|beta|pre-?release|preview|milestone)[ .#-]*(\d*)`
)

var (
	markup = regexp.MustCompile(`\]\([^)]*\)|\]\[[^\]]*\]|<[a-z/!][^>]*>|\{#[^}]*\}|https?://\S+|:[a-z_]+:|` +
		"[*`\\\\]|~~|\\b_+|_+\\b")
	date = regexp.MustCompile(`(?:^|[^\w.])((?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?:` +
		yearPattern + `[-/](?:\d\d?|` + monthPattern + `)[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]` + yearPattern + `|` +
		`(?:` + dayPattern + `[ -])?` + monthPattern + `[ ,-]+(?:` + dayPattern + `[ ,]+)?` + yearPattern + `))\b`)

	// Each of these has the version as its first group.
	dottedVersion = regexp.MustCompile(`(?:\bv\.?|\b[a-z]+?v?|\b|_v?)(\d+(?:\.\d+)+(?:[-+~._]?[0-9a-z]+)*)`)
	markedNumber  = regexp.MustCompile(`\b(?:[vr]|(?:version|release|revision|build) +)(\d+(?:[-+~.]?[0-9a-z]+)*)`)
	bareNumber    = regexp.MustCompile(`(?:^|[\s\[(@-])(\d+(?:[-+~]?[a-z]+\.?\d*)?)(?:$|[\s\]),:])`)
	dateVersion   = regexp.MustCompile(`\bv?(` + yearPattern + `-?[01]\d-?[0-3]\d(?:[-+.]?[0-9a-z]+)*)\b`)

	quantity   = regexp.MustCompile(`^\d+\.\d+ ?(?:[x×%]|times|percent|[kmg]i?b|ms|seconds?)(?:$|[^\pL\d])`)
	series     = regexp.MustCompile(`^\W*(?:(?:version|release)s? +)?v?\d+(?:\.\d+)*\.x\W*(?:releases|series)?$`)
	olderGroup = regexp.MustCompile(`^\W*(?:older|earlier|previous|prior)(?: releases?| versions?| changes)?\W*$|` +
		`^older entries have been removed`) // the last words of a changelog that Debian has cut
	unreleased  = regexp.MustCompile(`^\W*(?:unreleased\b|(?:upcoming|next)(?: release| version)?\W*$)`)
	stageAfter  = regexp.MustCompile(`^[^\pL\d]*(?:(?:first|second|third) )?` + stagePattern + ` *(?:$|[^\pL\d ])`)
	stageBefore = regexp.MustCompile(`\b` + stagePattern + `\W*(?:(?:for|of) )?$`)
	aside       = regexp.MustCompile(`^[^\pL\d]*(?:[(\[][^()\[\]]*[)\]][^\pL\d]*)+$`)
	rangeJoint  = regexp.MustCompile(`^\W*?(?:\bto\b|->|→|\.\.\.?)`)
	listJoint   = regexp.MustCompile(`^[\] ]*(?:[/,&]|and)[\[ ]*v?$`)
	scope       = regexp.MustCompile(`[\w@.-]+/(\w)`)
	debianEntry = regexp.MustCompile(`^(\S+) \((?:\d+:)?([^)]+?)(-\d[^-)]*)?\) .*urgency=`)
)

var (
	// fillers may stand beside a version without naming anything.
	fillers = strings.Fields(`v r version versions ver release released releases revision build tag patch minor major
		hotfix stable final latest changelog change changes log history news notes what s whats new is in for of on at
		to the and with notable noteworthy overview announcing yanked unreleased`)
	// startWords stand before the version that changes start from.
	startWords = strings.Fields("from since after between before until than")
	// aboutWords stand before a version that is only spoken of, if words other than fillers come first.
	aboutWords = strings.Fields("to for with on of in require requires support supports drop drops")
)

// readTitle finds out which versions a heading is about, and whose they are.
func (p product) readTitle(written string) title {
	words := html.UnescapeString(markup.ReplaceAllStringFunc(strings.ToLower(written), withoutMarkup))
	t := title{words: strings.TrimSpace(words)}
	t.isUnreleased = unreleased.MatchString(t.words)
	t.isGroup = series.MatchString(t.words) || olderGroup.MatchString(t.words)
	if t.isUnreleased || t.isGroup {
		return t
	}

	if m := debianEntry.FindStringSubmatch(t.words); m != nil {
		t.versions = []string{m[2] + m[3], m[2]}
		t.owner, t.namesProduct = p.ownerIn(m[1])
		t.hasDate = true // in the entry's last line

		return t
	}

	undated := withoutDates(t.words)
	t.hasDate = undated != t.words
	places := p.versionsIn(undated)
	if len(places) == 0 {
		places = find(dateVersion, t.words)
	}
	if len(places) == 0 {
		t.owner, t.namesProduct = p.ownerIn(t.words)

		return t
	}

	p.readVersions(&t, undated, places)

	return t
}

// withoutMarkup returns what is left of one piece of markup: the bracket that ends a link's words, or nothing.
func withoutMarkup(piece string) string {
	if piece[0] == ']' {
		return "]"
	}

	return ""
}

// withoutDates overwrites the dates in a title, so that all else keeps its place.
func withoutDates(words string) string {
	undated := []byte(words)
	for _, place := range find(date, words) {
		copy(undated[place.start:], strings.Repeat(";", place.end-place.start))
	}

	return string(undated)
}

// versionsIn returns the places of the versions in a title that has no dates.
func (p product) versionsIn(words string) []span {
	places := slices.DeleteFunc(find(dottedVersion, words), func(place span) bool {
		isSeries := strings.HasSuffix(place.in(words), ".x")
		isOwn := place.in(words) == p.version

		return !isOwn && (isSeries || quantity.MatchString(words[place.start:]))
	})

	// A date with dots may stand before the version.
	if len(places) > 1 && isDate(places[0].in(words)) && !isDate(p.version) {
		return places[1:]
	}

	isCounted := !strings.Contains(p.version, ".") && !isDate(p.version)
	if len(places) == 0 || isCounted {
		places = append(places, find(markedNumber, words)...)
	}
	if len(places) == 0 && isCounted {
		places = find(bareNumber, words)
	}
	slices.SortStableFunc(places, func(a, b span) int { return a.start - b.start })

	return slices.CompactFunc(places, func(a, b span) bool { return a.start == b.start })
}

// find returns the places of a pattern's first group.
func find(pattern *regexp.Regexp, words string) (places []span) {
	for _, m := range pattern.FindAllStringSubmatchIndex(words, -1) {
		places = append(places, span{start: m[2], end: m[3]})
	}

	return places
}

// readVersions fills in a title from the versions at some places, and from the words around them.
func (p product) readVersions(t *title, undated string, places []span) {
	between := func(i int) string { return undated[min(places[i].end, places[i+1].start):places[i+1].start] }

	before := undated[:places[0].start]
	lastWord := lastWordOf(before)
	isStart := slices.Contains(startWords, lastWord)
	if len(places) > 1 && (lastWord == "between" || rangeJoint.MatchString(between(0))) {
		// "From 1.2.2 to 1.2.3" is about the later one.
		before = strings.Join(slices.DeleteFunc(wordsOf(before), isStartWord), " ") + " to"
		lastWord, isStart = "to", false
		places = places[1:]
	}

	last := 0
	for last+1 < len(places) && listJoint.MatchString(between(last)) && !isDate(places[last+1].in(t.words)) {
		last++
	}
	before, stage, after := cutStage(before, undated[places[last].end:])

	t.owner, t.namesProduct = p.ownerIn(before)
	isSpokenOf := t.owner != "" && isAboutWord(lastWord) && !strings.Contains(before, "changes in")
	if isStart || isSpokenOf {
		t.mentioned = places[0].in(t.words)

		return
	}
	t.isPhrase = slices.ContainsFunc(wordsOf(before), isAboutWord)

	for _, place := range places[:last+1] {
		t.versions = append(t.versions, place.in(t.words)+stage)
	}
	if stage != "" && stage != "-rc" && !strings.Contains(stage, ".") {
		t.unlabelled = places[0].in(t.words)
	}
	t.isOnlyDate = isDate(t.versions[0]) && !isDate(p.version) && !isSameVersion(t.versions[0], p.version)

	remark, isProductAfter := p.ownerIn(after)
	t.isNameAfter = isProductAfter && t.owner == ""
	t.namesProduct = t.namesProduct || t.isNameAfter
	t.isAside = aside.MatchString(after)
	t.remarkWords = len(strings.Fields(remark))
	t.hasWordAfter = strings.IndexFunc(strings.TrimLeft(after, " ,'"), unicode.IsLetter) == 0
	t.isSentence = remark != "" && t.hasWordAfter
}

func isStartWord(word string) bool { return slices.Contains(startWords, word) }

func isAboutWord(word string) bool { return slices.Contains(aboutWords, word) }

// lastWordOf returns the word before a version, apart from one that only says "version".
func lastWordOf(before string) string {
	for _, word := range slices.Backward(wordsOf(before)) {
		if word != "v" && word != "version" && word != "release" {
			return word
		}
	}

	return ""
}

// cutStage takes words such as "Release Candidate 1" from beside a version, and returns them as its suffix.
func cutStage(before, after string) (restBefore, suffix, restAfter string) {
	m := stageAfter.FindStringSubmatch(after)
	if m != nil {
		after = after[len(m[0]):]
	} else if m = stageBefore.FindStringSubmatch(before); m != nil {
		before = strings.TrimSuffix(before, m[0])
	} else {
		return before, "", after
	}

	stage := strings.ReplaceAll(m[1], "-", "")
	if strings.HasPrefix(stage, "release") {
		stage = "rc"
	}

	return before, strings.TrimSuffix("-"+stage+"."+m[2], "."), after
}

// ownerIn returns those of some words that may name another product, and whether they name this one alone.
func (p product) ownerIn(words string) (owner string, namesProduct bool) {
	rest := wordsOf(scope.ReplaceAllString(words, "$1"))
	count := len(rest)
	for _, name := range p.names {
		rest = withoutName(rest, name)
	}
	hasName := len(rest) < count

	others := slices.DeleteFunc(rest, func(word string) bool {
		return slices.Contains(fillers, word) || text.StartsWithDigit(word)
	})

	return strings.Join(others, " "), hasName && len(others) == 0
}

// withoutName drops each run of words that spells a name, however it is divided: "D-Bus" spells dbus.
func withoutName(words []string, name string) (rest []string) {
	for len(words) > 0 {
		spelled, count := "", 0
		for count < len(words) && strings.HasPrefix(name, spelled+words[count]) {
			spelled += words[count]
			count++
		}
		if spelled != name {
			rest = append(rest, words[0])
			count = 1
		}

		words = words[count:]
	}

	return rest
}

func wordsOf(phrase string) []string {
	return strings.FieldsFunc(strings.ToLower(phrase), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}
