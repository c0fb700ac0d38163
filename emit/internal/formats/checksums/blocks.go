package checksums

import (
	"cmp"
	"regexp"
	"strings"
)

const groups = `((?:[0-9A-Fa-f]{2,8} *)*)`

// gpg --print-md and certutil spread an entry over several lines.
var (
	gpgStart      = regexp.MustCompile(`^(.+): +(?:(\w+) = )?((?:[0-9A-F]{2,8} *)*)$`)
	certutilStart = regexp.MustCompile(`^(\w+) hash of (?:file )?(.+):$`)
	continuation  = regexp.MustCompile(`^ *(?:(\w+) = )?` + groups + `$`)
)

// parser gathers entries a line at a time.
type parser struct {
	found []entry
	open  *entry // the one that further lines may add to
}

func (p *parser) read(number int, line string) {
	if p.open != nil && p.extend(number, line) {
		return
	}

	p.close()
	if strings.TrimSpace(line) == "" || isComment(line) || strings.HasPrefix(line, "CertUtil: -hashfile") {
		return
	}

	if entries := parseLine(line); len(entries) > 0 {
		for _, e := range entries {
			p.add(number, e)
		}

		return
	}

	p.open = start(line)
	if p.open == nil {
		p.add(number, entry{})
	} else {
		p.open.line = number
	}
}

func start(line string) *entry {
	if !strings.ContainsAny(line, ": ") {
		return nil
	}

	if m := matchWith(certutilStart, line, " hash of "); m != nil {
		return &entry{name: m[2], tag: m[1]}
	}

	if last := line[len(line)-1:]; last != " " && !isHex(last) {
		return nil // neither of gpg's forms ends so
	}

	if m := matchWith(gpgStart, line, ": "); m != nil {
		return &entry{name: m[1], tag: m[2], sum: m[3]}
	}

	// gpg names no file when it reads standard input.
	if m := continuation.FindStringSubmatch(line); m != nil && m[2] != "" {
		return &entry{tag: m[1], sum: m[2]}
	}

	return nil
}

func (p *parser) extend(number int, line string) bool {
	const longest = 512 // a digest with its spaces

	m := continuation.FindStringSubmatch(line)
	if m == nil || m[2] == "" || len(p.open.sum) > longest {
		return false
	}

	if m[1] != "" && p.open.sum != "" {
		name := p.open.name
		p.close()
		p.open = &entry{line: number, name: name}
	}

	p.open.tag = cmp.Or(m[1], p.open.tag)
	p.open.sum += m[2]

	return true
}

func (p *parser) close() {
	if p.open == nil {
		return
	}

	e := *p.open
	p.open = nil

	e.sum = strings.ReplaceAll(e.sum, " ", "")
	if e.sum == "" || !e.isWellFormed() {
		e = entry{line: e.line}
	}

	p.add(e.line, e)
}

func (p *parser) add(number int, e entry) {
	e.line = number
	e.sum = strings.ToLower(e.sum)
	p.found = append(p.found, e)
}
