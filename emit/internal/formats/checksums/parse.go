package checksums

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/relgen/relgen/build"
)

// entry is a line of a hash file.
type entry struct {
	name, sum string          // the name is empty where a digest stands alone
	tag       build.Algorithm // set by a BSD line
}

var (
	gnuLine = regexp.MustCompile(`^(\\?)([0-9a-fA-F]{32,128})(?:(?: [ *]?|\t)(.+))?$`)
	bsdLine = regexp.MustCompile(`^(\\?)([\w-]+) ?\((.+)\) ?= ?([0-9a-fA-F]{32,128})$`)

	unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")
)

func parseLine(line string) (e entry, ok bool) {
	var escaped string
	if m := gnuLine.FindStringSubmatch(line); m != nil {
		escaped = m[1]
		e.sum = m[2]
		e.name = m[3]
	} else if m := bsdLine.FindStringSubmatch(line); m != nil && e.tag.UnmarshalText([]byte(m[2])) == nil {
		escaped = m[1]
		e.name = m[3]
		e.sum = m[4]
	}

	e.sum = strings.ToLower(e.sum)
	if escaped != "" {
		e.name = unescape.Replace(e.name)
	}

	return e, len(e.algorithms("")) > 0
}

var digestLengths = func() map[int][]build.Algorithm {
	all := map[int][]build.Algorithm{}
	for _, a := range build.Algorithms() {
		all[2*a.Size()] = append(all[2*a.Size()], a)
	}
	return all
}()

// algorithms lists what the digest can be, with the likeliest first.
func (e entry) algorithms(stated build.Algorithm) []build.Algorithm {
	all := slices.DeleteFunc(slices.Clone(digestLengths[len(e.sum)]), func(a build.Algorithm) bool {
		return e.tag != "" && a != e.tag
	})
	if i := slices.Index(all, stated); i > 0 {
		all[0], all[i] = all[i], all[0]
	}
	return all
}

// parse returns the entries and the numbers of the malformed lines. It takes
// UTF-16 with a byte order mark too, which Windows PowerShell writes.
func parse(data []byte) (entries []entry, malformed []int) {
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
		data = decoded
	}

	for i, line := range strings.Split(string(data), "\n") {
		line = strings.TrimSuffix(line, "\r")
		if strings.TrimSpace(line) == "" || isComment(line) {
			continue
		}

		if e, ok := parseLine(line); ok {
			entries = append(entries, e)
		} else {
			malformed = append(malformed, i+1)
		}
	}

	return entries, malformed
}

// isComment does not take a line whose first digit was damaged for one.
func isComment(line string) bool {
	if line[0] != '#' && line[0] != ';' {
		return false
	}
	_, damaged := parseLine("0" + line[1:])
	return !damaged
}

// looksLikeList judges the start of a file.
func looksLikeList(head []byte) bool {
	entries, malformed := parse(head)
	return len(entries) > 0 && len(entries) >= len(malformed)
}
