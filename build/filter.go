package build

import (
	"slices"

	"github.com/relgen/relgen/build/internal/description"
)

// Glob is a pattern for built files. One with a slash or ** applies to the
// path below dist, any other to the name.
type Glob string

// UnmarshalText refuses a malformed pattern.
func (g *Glob) UnmarshalText(text []byte) error { return (*description.Glob)(g).UnmarshalText(text) }

// Filter is the pair of keys that chooses among built files.
type Filter struct {
	Include []Glob `key:"include" doc:"Globs for the files to take. Default: all."`
	Exclude []Glob `key:"exclude" doc:"Globs for the files to leave out."`
}

// Select returns the files that the filter lets through.
func (f Filter) Select(files []File) []File {
	return slices.DeleteFunc(slices.Clone(files), func(file File) bool {
		isIncluded := len(f.Include) == 0 || description.MatchAny(f.Include, file.relative)
		return !isIncluded || description.MatchAny(f.Exclude, file.relative)
	})
}
