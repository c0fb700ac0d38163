package pick

import (
	"cmp"
	"maps"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/trait"
)

// portableArchitectures are those that a file for any system is offered for, where a client asks.
var portableArchitectures = map[string][]string{
	trait.Linux:   {"amd64", "arm64"},
	trait.MacOS:   {"amd64", "arm64"},
	trait.Windows: {"386", "amd64", "arm64"},
}

// PerSystem replaces each file for any system with a copy for Linux, macOS and Windows, as far as it
// has a launcher there. Each copy looks like a build for its system, with only those launchers.
func PerSystem(files []build.File) []build.File {
	var all []build.File
	for _, f := range files {
		if f.OS != trait.AnySystem {
			all = append(all, f)

			continue
		}

		for _, os := range slices.Sorted(maps.Keys(portableArchitectures)) {
			view := withPrograms(f, func(p build.Program) bool { return startsOn(os, cmp.Or(p.Path, f.Name)) })
			view.OS = os
			view.Arch = portableArchitectures[os]
			view.Libc = trait.AnyLibc
			if view.Contents == nil || len(view.Contents.Programs) > 0 {
				all = append(all, view)
			}
		}
	}

	return all
}

// IsPortable reports whether a file is for any system, or is a copy of one from [PerSystem].
func IsPortable(f build.File) bool { return f.OS == trait.AnySystem || f.Libc == trait.AnyLibc }

func startsOn(os, file string) bool {
	return trait.IsJar(file) || trait.IsForWindows(file) == (os == trait.Windows)
}

// withPrograms returns a copy of a file that has only some of its programs.
func withPrograms(f build.File, keep func(build.Program) bool) build.File {
	if f.Contents == nil {
		return f
	}

	contents := *f.Contents
	contents.Programs = slices.DeleteFunc(slices.Clone(contents.Programs), func(p build.Program) bool { return !keep(p) })
	f.Contents = &contents

	return f
}

// identity tells the copies of [PerSystem] apart.
func identity(f build.File) string { return f.Name + "\x00" + f.OS }
