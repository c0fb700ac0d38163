package project

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/trait"
)

var (
	usableName = regexp.MustCompile(`^[\pL\d][\pL\d_ .+-]*$`)
	// nameEnd is the start of the version, the platform or the extension.
	nameEnd = regexp.MustCompile(
		`(?i)[-_.](v?\d+[-_.]|v\d|linux|darwin|macos|windows|freebsd|x86|` +
			`amd64|arm64|aarch64|src|source|tar\.|tgz$|tds\.|zip$|exe$)`,
	)
)

// chooseName takes the first name that the built files bear, or else the one
// that most of them start with.
func chooseName(names []string, files []build.File) string {
	names = slices.DeleteFunc(names, func(name string) bool { return !usableName.MatchString(name) })
	for _, name := range names {
		for _, f := range files {
			if startsWithWord(f.Name, name) {
				return f.Name[:len(name)]
			}
		}
	}

	return cmp.Or(commonestName(files), cmp.Or(names...), "project")
}

// startsWithWord reports whether a file's name starts with the word, in any case, and a separator.
func startsWithWord(file, word string) bool {
	end := len(word)

	return len(file) > end && strings.EqualFold(file[:end], word) && strings.ContainsAny(file[end:end+1], "-_.")
}

// commonestName returns what most builds have before their version or platform, or "".
func commonestName(files []build.File) (best string) {
	votes := map[string]int{}
	for _, f := range files {
		end := nameEnd.FindStringIndex(f.Name)
		if end == nil || f.Class == trait.Other || !usableName.MatchString(f.Name[:end[0]]) {
			continue
		}

		name := f.Name[:end[0]]
		votes[name]++
		if votes[name] > votes[best] {
			best = name
		}
	}

	return best
}
