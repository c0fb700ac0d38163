package description

import (
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/relgen/relgen/internal/finding"
)

// Glob is a pattern for built files. One with a slash or ** applies to the
// path below dist, any other to the name.
type Glob string

// UnmarshalText refuses a malformed pattern.
func (g *Glob) UnmarshalText(text []byte) error {
	pattern := strings.TrimPrefix(string(text), "./")
	if !doublestar.ValidatePattern(pattern) {
		return finding.BadValue.New("%q is not a valid glob", text).
			WithHint("close each [ and {, or put a backslash before it")
	}

	if strings.HasSuffix(pattern, "/") {
		pattern += "**"
	}

	*g = Glob(pattern)

	return nil
}

// IsDeep reports whether the glob reaches into subfolders.
func (g Glob) IsDeep() bool {
	return strings.Contains(string(g), "/") || strings.Contains(string(g), "**")
}

func (g Glob) match(relative string) bool {
	if !strings.Contains(string(g), "/") {
		relative = path.Base(relative)
	}
	return string(g) == relative || doublestar.MatchUnvalidated(string(g), relative)
}

// MatchAny reports whether one of the globs matches a path below dist.
func MatchAny[G ~string](globs []G, relative string) bool {
	return slices.ContainsFunc(globs, func(g G) bool { return Glob(g).match(relative) })
}

// Filter is the pair of top-level keys that chooses the built files.
type Filter struct {
	Include []Glob `key:"include" doc:"Globs for the files to take. Default: all."`
	Exclude []Glob `key:"exclude" doc:"Globs for the files to leave out."`
}
