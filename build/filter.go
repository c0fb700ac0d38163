package build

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

func (g Glob) deep() bool {
	return strings.Contains(string(g), "/") || strings.Contains(string(g), "**")
}

func (g Glob) match(relative string) bool {
	if !strings.Contains(string(g), "/") {
		relative = path.Base(relative)
	}
	return string(g) == relative || doublestar.MatchUnvalidated(string(g), relative)
}

func matchAny(globs []Glob, relative string) bool {
	return slices.ContainsFunc(globs, func(g Glob) bool { return g.match(relative) })
}

// Filter is the pair of keys that chooses among built files.
type Filter struct {
	Include []Glob `key:"include" doc:"Globs for the files to take. Default: all."`
	Exclude []Glob `key:"exclude" doc:"Globs for the files to leave out."`
}

// Select returns the files that the filter lets through.
func (f Filter) Select(files []File) []File {
	return slices.DeleteFunc(slices.Clone(files), func(file File) bool {
		return len(f.Include) > 0 && !matchAny(f.Include, file.relative) || matchAny(f.Exclude, file.relative)
	})
}
