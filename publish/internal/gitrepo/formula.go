package gitrepo

import (
	"regexp"
	"strings"
)

var (
	blockStart = regexp.MustCompile(`^(def\s|[^#]*(\sdo|\{)\s*(\|[^|]*\|)?\s*(#.*)?$)`)
	blockEnd   = regexp.MustCompile(`^(end\b|\})`)
	// ownBlock matches the blocks in which a formula states its own download, for a release or for a platform.
	ownBlock = regexp.MustCompile(`^(stable|on_\w+)\b`)
)

// formulasOwnLines drops the blocks of a formula whose version and url are not the formula's, such as a resource,
// a patch or fails_with. It goes by the indentation, and drops the data after __END__ too.
func formulasOwnLines(formula string) string {
	const outside = -1

	code, _, _ := strings.Cut(formula, "\n__END__")
	droppedIndent := outside

	var own strings.Builder
	for line := range strings.Lines(code) {
		statement := strings.TrimSpace(line)
		indent := len(line) - len(strings.TrimLeft(line, " \t"))

		switch {
		case droppedIndent != outside:
			if indent <= droppedIndent && blockEnd.MatchString(statement) {
				droppedIndent = outside
			}
		case blockStart.MatchString(statement) && !ownBlock.MatchString(statement):
			droppedIndent = indent
		default:
			own.WriteString(line)
		}
	}

	return own.String()
}
