package checksums

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/relgen/relgen/build"
)

// entry is a digest in a hash file. Without a sum, it stands for a malformed line.
type entry struct {
	line      int
	name, sum string // the name is empty where a digest stands alone
	tag       string // the algorithm, where the file states it
}

const (
	digest   = `([0-9a-fA-F]{32,128})`
	shortest = 32 // of a digest
	maxLine  = 16 << 10
)

var (
	gnuLine = regexp.MustCompile(`^(\\?)` + digest + `(?:(?: [ *]?|\t)(.+))?$`)
	bsdLine = regexp.MustCompile(`^(\\?)([\w/-]+) *\((.+)\) ?= ?([0-9a-zA-Z]{8,128})$`)
	// rhash puts the name first when it writes several digests.
	rhashLine = regexp.MustCompile(`^(.*?[^ :])((?: +(?:[0-9a-fA-F]{8}|` + digest + `))+)$`)

	unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")
)

// parseLine reads a line that stands by itself, and returns nothing for any other.
func parseLine(line string) []entry {
	if (len(line) < shortest && !strings.Contains(line, "=")) || len(line) > maxLine {
		return nil
	}

	var all []entry
	if m := matchGNU(line); m != nil {
		all = append(all, entry{name: unescaped(m[1], m[3]), sum: m[2]})
	} else if m := matchWith(bsdLine, line, ")=", ") ="); m != nil {
		all = append(all, entry{name: unescaped(m[1], m[3]), sum: m[4], tag: m[2]})
	} else if m := matchRhash(line); m != nil && !gpgStart.MatchString(line) {
		for sum := range strings.FieldsSeq(m[2]) {
			if len(sum) >= shortest {
				all = append(all, entry{name: m[1], sum: sum})
			}
		}
	}

	return slices.DeleteFunc(all, func(e entry) bool { return !e.isWellFormed() })
}

// Most lines that are read are of other files, and the patterns are slow to fail. So each of the next functions
// first looks for something that every match has.

func matchGNU(line string) []string {
	rest := strings.TrimPrefix(line, `\`)
	if len(rest) < shortest || !isHex(rest[:shortest]) {
		return nil
	}

	return gnuLine.FindStringSubmatch(line)
}

func matchRhash(line string) []string {
	const crc32 = 8

	if len(line) < crc32 || !isHex(line[len(line)-crc32:]) {
		return nil
	}

	return rhashLine.FindStringSubmatch(line)
}

// matchWith tries a pattern if the line has one of the marks.
func matchWith(pattern *regexp.Regexp, line string, marks ...string) []string {
	if !slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(line, mark) }) {
		return nil
	}

	return pattern.FindStringSubmatch(line)
}

func isHex(s string) bool { return strings.TrimLeft(s, "0123456789abcdefABCDEF") == "" }

func unescaped(mark, name string) string {
	if mark == "" {
		return name
	}

	return unescape.Replace(name)
}

var digestLengths = func() map[int][]build.Algorithm {
	all := map[int][]build.Algorithm{}
	for _, a := range build.Algorithms() {
		all[2*a.Size()] = append(all[2*a.Size()], a)
	}

	return all
}()

// isWellFormed reports whether the digest has the length of its algorithm. That of
// an algorithm which relgen lacks always passes.
func (e entry) isWellFormed() bool {
	const sha224 = 56

	var known build.Algorithm
	if e.tag != "" && known.UnmarshalText([]byte(e.tag)) != nil {
		return true
	}

	return len(e.algorithms("")) > 0 || (e.tag == "" && len(e.sum) == sha224)
}

// algorithms lists what the digest can be, with the likeliest first.
func (e entry) algorithms(stated build.Algorithm) []build.Algorithm {
	var tagged build.Algorithm
	if e.tag != "" && tagged.UnmarshalText([]byte(e.tag)) != nil {
		return nil
	}

	all := slices.DeleteFunc(slices.Clone(digestLengths[len(e.sum)]), func(a build.Algorithm) bool {
		return tagged != "" && a != tagged
	})
	if i := slices.Index(all, stated); i > 0 {
		all[0], all[i] = all[i], all[0]
	}

	return all
}

// parse yields a file's entries and malformed lines. It takes UTF-16 with a
// byte order mark too, which Windows PowerShell writes.
func parse(data []byte) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		// In UTF-8, a text takes at most three bytes for each that it had.
		size := min(3*len(data)+1, maxLine)
		lines := bufio.NewReaderSize(decoded(data), size)

		var p parser
		for number := 1; ; number++ {
			line, ok := nextLine(lines)
			p.read(number, line)
			for _, e := range p.found {
				if !yield(e) {
					return
				}
			}

			p.found = p.found[:0]
			if !ok {
				return
			}
		}
	}
}

// decoded reads a text as UTF-8, without its byte order mark.
func decoded(data []byte) io.Reader {
	mayHaveMark := len(data) > 0 && data[0] >= utf8.RuneSelf
	if !mayHaveMark {
		return bytes.NewReader(data)
	}

	return transform.NewReader(bytes.NewReader(data), unicode.BOMOverride(transform.Nop))
}

// nextLine reads one line. It returns an empty line at the end, and a malformed
// one in place of one that is too long.
func nextLine(r *bufio.Reader) (string, bool) {
	line, isCut, err := r.ReadLine()
	if !isCut {
		return string(line), err == nil
	}

	for isCut {
		_, isCut, _ = r.ReadLine() // the next call finds the end
	}

	return "too long", true
}

// isComment reports whether a line is a comment. A digest whose first digit was
// damaged into # is none.
func isComment(line string) bool {
	return (line[0] == '#' || line[0] == ';') && matchGNU("0"+line[1:]) == nil
}

// looksLikeList judges the start of a file.
func looksLikeList(head []byte) bool {
	entries, malformed := 0, 0
	for e := range parse(head) {
		if e.sum == "" {
			malformed++
		} else {
			entries++
		}
	}

	return entries > 0 && entries >= malformed
}
