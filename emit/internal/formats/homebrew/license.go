package homebrew

import (
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/text"
)

var licenseToken = regexp.MustCompile(`[()]|[^\s()]+`)

// license spells a licence in Ruby. An SPDX expression becomes the nested lists that "brew audit" wants,
// and any other text stays as it is.
func license(r *build.Release, written string) string {
	if written == "" {
		return ""
	}
	if r.SPDX == "" {
		return text.Ruby(written)
	}

	p := licenseParser{tokens: licenseToken.FindAllString(r.SPDX, -1)}

	// Braces after a method's name would start a block.
	return strings.TrimSuffix(strings.TrimPrefix(p.choice(), "{ "), " }")
}

// licenseParser reads a valid SPDX expression, in which AND binds more tightly than OR.
type licenseParser struct{ tokens []string }

func (p *licenseParser) next() string {
	token := p.tokens[0]
	p.tokens = p.tokens[1:]

	return token
}

// take drops the next token if it is the given one.
func (p *licenseParser) take(token string) bool {
	return len(p.tokens) > 0 && p.tokens[0] == token && p.next() == token
}

func (p *licenseParser) choice() string { return p.list("OR", "any_of", p.sum) }
func (p *licenseParser) sum() string    { return p.list("AND", "all_of", p.term) }

func (p *licenseParser) list(operator, keyword string, part func() string) string {
	parts := []string{part()}
	for p.take(operator) {
		parts = append(parts, part())
	}
	if len(parts) == 1 {
		return parts[0]
	}

	return "{ " + keyword + ": [" + strings.Join(parts, ", ") + "] }"
}

func (p *licenseParser) term() string {
	if p.take("(") {
		inner := p.choice()
		p.take(")")

		return inner
	}

	name := text.Ruby(p.next())
	if p.take("WITH") {
		return "{ " + name + " => { with: " + text.Ruby(p.next()) + " } }"
	}

	return name
}
