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
		`(?i)[-_.](v?\d+[-_.]|v\d|linux|darwin|macos|windows|freebsd|x86|x64|(osx|mac|win(32|64)?|i[36]86)[-_.]|` +
			`amd64|arm64|aarch64|src|source|tar\.|tgz$|tds\.|zip$|exe$)`,
	)
	// platformFirst matches a name that is only a target, such as x86_64-unknown-linux-gnu.tar.gz.
	platformFirst = regexp.MustCompile(`(?i)^(x86|amd64|arm64|aarch64|armv\d\w*|i[36]86|riscv64\w*)[-_.]`)
	// gluedVersion matches a name such as go1.26.8.linux, in which a letter runs into the only version.
	gluedVersion = regexp.MustCompile(`^(\D*\pL)\d+(\.\d+)+([a-z]+\d+)?[-_.][^\dv]`)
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
		name := nameIn(f.Name)
		if f.Class == trait.Other || !usableName.MatchString(name) {
			continue
		}

		votes[name]++
		if votes[name] > votes[best] {
			best = name
		}
	}

	return best
}

// nameIn returns what a file's name has before its version or platform, or "".
func nameIn(file string) string {
	end := nameEnd.FindStringIndex(file)
	if end == nil || platformFirst.MatchString(file) {
		return ""
	}
	if m := gluedVersion.FindStringSubmatch(file); m != nil && len(m[1]) < end[0] {
		return m[1]
	}

	return file[:end[0]]
}
