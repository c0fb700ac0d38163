package platform

import (
	"regexp"
	"slices"
	"strings"
)

// token is a word of a file name, with its place there.
type token struct {
	text       string
	start, end int
	role       role
	meaning
}

type role int

const (
	unknownWord role = iota
	platformWord
	projectWord
	versionWord
)

func split(s string) []token {
	var tokens []token
	for i := 0; i < len(s); i++ {
		start := i
		for i < len(s) && isAlphanumeric(s[i]) {
			i++
		}
		if i > start {
			tokens = append(tokens, token{text: s[start:i], start: start, end: i})
		}
	}

	return tokens
}

// tokenize splits a stem in lower case and gives each word its role. The
// project's name and version go first, since they may hold platform words.
func tokenize(stem, project, version string) []token {
	tokens := split(stem)
	if name := lower(project); !mark(tokens, name, "", projectWord) {
		tokens = unglue(tokens, stem, name)
	}
	version = strings.TrimPrefix(lower(version), "v")
	if !mark(tokens, version, "v", versionWord) {
		mark(tokens, version, "", versionWord)
	}

	tokens = joinX8664(tokens)

	var words []token
	for i := 0; i < len(tokens); {
		word, n := longestWord(tokens[i:])
		if word.role == unknownWord {
			words = append(words, segment(word)...)
		} else {
			words = append(words, word)
		}
		i += n
	}
	return words
}

// joinX8664 keeps "x86_64" in one piece where other words are glued to it, so
// that its first half is not read as x86.
func joinX8664(tokens []token) []token {
	for i := len(tokens) - 2; i >= 0; i-- {
		first := &tokens[i]
		second := tokens[i+1]

		free := first.role == unknownWord && second.role == unknownWord
		if free && strings.HasSuffix(first.text, "x86") && strings.HasPrefix(second.text, "64") {
			first.text += second.text
			first.end = second.end
			tokens = slices.Delete(tokens, i+1, i+2)
		}
	}

	return tokens
}

// mark gives the role to the first run of free tokens that spells phrase.
func mark(tokens []token, phrase, prefix string, r role) bool {
	want := split(prefix + phrase)
	for i := 0; phrase != "" && len(want) > 0 && i+len(want) <= len(tokens); i++ {
		run := tokens[i : i+len(want)]
		if slices.EqualFunc(run, want, func(t, w token) bool { return t.role == unknownWord && t.text == w.text }) {
			for j := range run {
				run[j].role = r
			}
			return true
		}
	}

	return false
}

// unglue parts the project's name from platform words, as in "toolLinux64", and from a version, as in "go1.26.8".
func unglue(tokens []token, stem, project string) []token {
	if len(tokens) == 0 || project == "" || !strings.HasPrefix(tokens[0].text, project) {
		return tokens
	}

	name, rest := tokens[0].cut(len(project))
	if segment(rest)[0].role != platformWord && !isOnlyVersion(stem[rest.start:]) {
		return tokens
	}

	name.role = projectWord

	return append([]token{name, rest}, tokens[1:]...)
}

var (
	leadingDotted = regexp.MustCompile(`^\d+(\.\d+)+`)
	laterVersion  = regexp.MustCompile(`^[-_]v?\d+\.\d`)
)

// isOnlyVersion reports whether a text starts with a version that no other follows, as one does in "3.11-1.0.3".
func isOnlyVersion(rest string) bool {
	numbers := leadingDotted.FindString(rest)

	return numbers != "" && !laterVersion.MatchString(rest[len(numbers):])
}

func (t token) cut(n int) (head, tail token) {
	return token{text: t.text[:n], start: t.start, end: t.start + n},
		token{text: t.text[n:], start: t.start + n, end: t.end}
}

// longestWord joins up to three tokens into a known word, as in "x86_64_v3".
func longestWord(tokens []token) (token, int) {
	for n := min(3, len(tokens)); n > 0; n-- {
		joined := token{start: tokens[0].start, end: tokens[n-1].end, role: platformWord}
		free := true
		for _, t := range tokens[:n] {
			joined.text += t.text
			free = free && t.role == unknownWord
		}

		if m, ok := meanings[joined.text]; ok && free {
			joined.meaning = m
			return joined, n
		}
	}
	return tokens[0], 1
}

var level = regexp.MustCompile(`^v\d+$`)

// segment splits a token that consists of known words ("linuxarm64"), of a system
// and its release ("freebsd13"), or of an architecture and a level. Any other is returned whole.
func segment(t token) []token {
	const longestToken = 32

	for n := len(t.text); n > 2 && len(t.text) <= longestToken; n-- {
		m, ok := meanings[t.text[:n]]
		if !ok || m.darwinArch != "" {
			continue
		}

		head, tail := t.cut(n)
		head.role = platformWord
		head.meaning = m
		if tail.text == "" {
			return []token{head}
		}
		if rest := segment(tail); rest[0].role == platformWord {
			return append([]token{head}, rest...)
		}
		if m.arch != "" && m.arch != "arm" && m.variant == "" && level.MatchString(tail.text) {
			head.variant = tail.text
			return []token{head, tail}
		}
		if head.text == "x8664" ||
			((m.os != "" || m.osHint != "") && m.archHint == "" && strings.Trim(tail.text, digits) == "") {
			return []token{head, tail}
		}
	}

	return []token{t}
}
