package disk

import (
	"os"
	"slices"
)

// FileSet holds files by identity, so that links and spellings do not matter.
type FileSet map[int64][]os.FileInfo

// Identify returns the set of those files that exist.
func Identify(paths ...string) FileSet {
	set := FileSet{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			set[bucket(info)] = append(set[bucket(info)], info)
		}
	}
	return set
}

func bucket(info os.FileInfo) int64 { return info.ModTime().UnixNano() + info.Size() }

// Has reports whether the file at a path is one of the set.
func (s FileSet) Has(path string) bool {
	if len(s) == 0 {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s[bucket(info)], func(other os.FileInfo) bool {
		return os.SameFile(info, other)
	})
}
