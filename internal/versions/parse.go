package versions

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// version is a version in parts. Those of r1.2-rc.3+k0s.4 are "r", "1.2", "rc.3" and "k0s.4".
type version struct {
	prefix  string
	numbers string // with dots
	suffix  []mark
	build   []mark
}

// mark is a word with the numbers that follow it. Either may be empty.
type mark struct {
	word    string
	numbers string // with dots
	stage   stage
}

var (
	versionForm  = regexp.MustCompile(`(?s)^(\D*)(\d+(?:\.\d+)*)?(.*)$`)
	leadingDate  = regexp.MustCompile(`^(\d{4})-(\d\d)-(\d\d)\b`)
	dateInSuffix = regexp.MustCompile(`\b(20\d\d)[-.](\d\d)[-.](\d\d)\b`)
	// datedStage matches a suffix such as -b20260105, which would otherwise pass for a commit's hash.
	datedStage = regexp.MustCompile(`^([-._](?:[abc]|ea))(\d+)\b`)
	// gluedWords matches two words that Python lets run into each other, as in 1.0rcdev1.
	gluedWords      = regexp.MustCompile(`\b(a|b|c|rc|alpha|beta|post)(post|dev)`)
	npmsFirstSuffix = regexp.MustCompile(`^-0(\.\d+)*$`)
	// markForm matches a word with its numbers, or numbers alone.
	markForm = regexp.MustCompile(`([a-z]+)(?:[-._]?(\d+(?:\.\d+)*))?|(\d+(?:\.\d+)*)`)
)

func parse(written string) version {
	written = strings.ToLower(WithoutV(written))
	written = leadingDate.ReplaceAllString(written, "$1.$2.$3")
	written, build, _ := strings.Cut(written, "+")
	parts := versionForm.FindStringSubmatch(written)

	v := version{prefix: strings.Trim(parts[1], "-._"), numbers: parts[2], build: marksIn("." + build)}
	v.suffix = v.readSuffix(parts[3])

	return v
}

// readSuffix returns the marks of what follows the version's numbers, each with its stage.
func (v version) readSuffix(suffix string) []mark {
	if letters, isLettered := readLetters(suffix); isLettered {
		return []mark{letters}
	}

	spaced := dateInSuffix.ReplaceAllString(suffix, "$1$2$3")
	spaced = gluedWords.ReplaceAllString(spaced, "$1.$2")
	spaced = datedStage.ReplaceAllString(spaced, "$1.$2")

	marks := marksIn(spaced)
	for i := range marks {
		_, isKnownNext := stages[markAt(marks, i+1).word]
		marks[i] = marks[i].withMeaning(i == 0, i == len(marks)-1 || isKnownNext)
	}
	if len(marks) == 0 || marks[0].stage != undecided {
		return marks
	}

	// npm starts the pre-releases of 3.0.0 at 3.0.0-0. Elsewhere, 1.2-0 is a first revision.
	isNPMsFirst := npmsFirstSuffix.MatchString(suffix) && strings.Count(v.numbers, ".") == 2
	if isNPMsFirst || strings.HasPrefix(suffix, "~") {
		marks[0].stage = development
	}

	return marks
}

var letterSuffix = regexp.MustCompile(`^z?[a-z]$`)

// readLetters reads the letters that count the fixes to a version, as in 1.1.1a and 1.0.2zh.
func readLetters(suffix string) (mark, bool) {
	if !letterSuffix.MatchString(suffix) {
		return mark{}, false
	}

	count := 0
	for _, letter := range suffix {
		count += int(letter-'a') + 1
	}

	return mark{word: "post", numbers: strconv.Itoa(count), stage: amended}, true
}

// marksIn splits a text into marks, which are all undecided. A commit's hash is one word, so that no "ea" or "b2"
// in it is taken for a stage.
func marksIn(rest string) (marks []mark) {
	for i, piece := range splitAtHashes(rest) {
		if isHash := i%2 == 1; isHash {
			marks = append(marks, mark{word: piece, stage: undecided})

			continue
		}

		for _, m := range markForm.FindAllStringSubmatch(piece, -1) {
			marks = append(marks, mark{word: m[1], numbers: m[2] + m[3], stage: undecided})
		}
	}

	return marks
}

var hashForm = regexp.MustCompile(`[-._](g?[0-9a-f]{7,})\b`)

// splitAtHashes returns the text before each commit's hash, then the hash, and at last the rest.
func splitAtHashes(rest string) (pieces []string) {
	start := 0
	for _, at := range hashForm.FindAllStringSubmatchIndex(rest, -1) {
		hash := rest[at[2]:at[3]]
		if isNumber := strings.Trim(hash, digits) == ""; !isNumber {
			pieces = append(pieces, rest[start:at[0]], hash)
			start = at[1]
		}
	}

	return append(pieces, rest[start:])
}

const digits = "0123456789"

// withMeaning gives a mark its usual word and its stage, if relgen knows the word. isComplete tells that nothing
// follows it but what relgen knows too.
func (m mark) withMeaning(isFirst, isComplete bool) mark {
	word := cmp.Or(synonyms[m.word], m.word)
	if isFirst && (m.numbers != "" || isComplete) {
		word = cmp.Or(abbreviations[word], word)
	}

	found, isKnown := stages[word]

	// In 1.2.3-hotfix-login.1, the word starts the name of a branch.
	startsName := found == amended && m.numbers == "" && !isComplete
	if !isKnown || startsName {
		return m
	}

	return mark{word: word, numbers: m.numbers, stage: found}
}

// markAt returns a mark of a list, or the plain one beyond its end.
func markAt(marks []mark, i int) mark {
	if i >= len(marks) {
		return mark{stage: plain}
	}

	return marks[i]
}

// firstEarlyMark returns the mark that makes this a pre-release, or the plain one. The prefix counts too, as in
// nightly-2026.01.05.
func (v version) firstEarlyMark() mark {
	var all []mark
	for _, m := range marksIn(v.prefix) {
		all = append(all, m.withMeaning(false, false))
	}
	all = append(all, v.suffix...)

	i := slices.IndexFunc(all, func(m mark) bool { return m.stage < plain })
	if i < 0 {
		return mark{stage: plain}
	}

	return all[i]
}

func (v version) isPrerelease() bool { return v.firstEarlyMark().stage < plain }
