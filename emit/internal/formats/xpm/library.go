package xpm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

// isLibrary reports whether the xPack has no executables: no build holds a command, and none is expected.
func (s *Section) isLibrary(in format.Input, files []build.File) bool {
	expectsCommands := len(in.Bins) > 0 || (s.existing != nil && s.existing.hasExecutables())
	holdsCommands := func(f build.File) bool { return pick.WhyNoPlatform(f) == "" && pick.HasCommands(in.Release, f) }

	return !expectsCommands && !slices.ContainsFunc(files, holdsCommands)
}

// libraryLayout returns the layout that puts a library's own folders at the top, on all platforms.
func (s *Section) libraryLayout(files []build.File) (layout, error) {
	if s.Skip != nil {
		return layout{skip: *s.Skip}, nil
	}

	skip := len(wrappers(files[0]))
	differs := func(f build.File) bool { return len(wrappers(f)) != skip }
	if !slices.ContainsFunc(files, differs) {
		return layout{skip: skip}, nil
	}

	var listing strings.Builder
	for _, f := range files {
		listing.WriteString("\n  " + f.Name + ": " + cmp.Or(strings.Join(wrappers(f), "/"), "no folder around it"))
	}

	const problem = `xpm takes one "skip" for all platforms, but the library lies at different depths:%s`

	return layout{}, finding.WrongLayout.New(problem, listing.String()).
		WithHint(`pack them alike, or leave some out with "exclude" under %s`, key)
}

// ownFolders are those in which users look for a library's files.
var ownFolders = []string{"bin", "include", "lib", "lib32", "lib64", "share"}

// wrappers lists the folders around all of a library's files, from the outermost one.
func wrappers(f build.File) (folders []string) {
	if f.Contents == nil {
		return nil
	}

	for folder := range strings.SplitSeq(cmp.Or(f.Contents.Folder, f.Contents.OnlyFolder), "/") {
		isOwn := slices.Contains(ownFolders, strings.ToLower(folder)) || strings.HasSuffix(folder, ".framework")
		if folder == "" || isOwn {
			break
		}

		folders = append(folders, folder)
	}

	return folders
}
