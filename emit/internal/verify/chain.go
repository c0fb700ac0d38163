package verify

import (
	"maps"
	"slices"

	"github.com/relgen/relgen/build"
)

type fileSet map[*File]bool

// IsBroken reports whether files with the same digest can be made.
func IsBroken(algorithm build.Algorithm) bool { return algorithm == "md5" || algorithm == "sha1" }

// anyHash and strongHash say which hashes may be links of a chain.
func anyHash(*listedHash) bool           { return true }
func strongHash(listed *listedHash) bool { return listed.isCopy || !IsBroken(listed.algorithms[0]) }

// verified returns the files that a chain of right hashes leads to, from a good signature of each
// kind that there is a key for. Without keys, any manifest starts a chain.
func verified(files []*File, keys Keys, accepts func(*listedHash) bool) fileSet {
	if len(keys) == 0 {
		isHashed := func(f *File) bool {
			return slices.ContainsFunc(f.hashes, func(listed *listedHash) bool {
				return listed.holds() && accepts(listed) && !listed.isCopy
			})
		}
		return follow(files, isHashed, accepts)
	}
	var all fileSet
	for kind := range keys {
		covered := follow(files, func(f *File) bool { return f.isSignedBy(kind) }, accepts)
		if all == nil {
			all = covered
		}
		maps.DeleteFunc(all, func(f *File, _ bool) bool { return !covered[f] })
	}
	return all
}

func (listed *listedHash) holds() bool {
	return listed.outcome == right && listed.manifest.problem == ""
}

// follow returns the files that start a chain, and those that right hashes lead to from there. A
// file with a problem ends a chain.
func follow(files []*File, starts func(*File) bool, accepts func(*listedHash) bool) fileSet {
	var pending []*File
	leads := map[*File][]*File{}
	for _, f := range files {
		if starts(f) {
			pending = append(pending, f)
		}
		for _, listed := range f.hashes {
			if listed.holds() && accepts(listed) {
				leads[listed.manifest] = append(leads[listed.manifest], f)
			}
		}
	}
	covered := fileSet{}
	for ; len(pending) > 0; pending = pending[1:] {
		if f := pending[0]; !covered[f] && f.problem == "" {
			covered[f] = true
			pending = append(pending, leads[f]...)
		}
	}
	return covered
}
