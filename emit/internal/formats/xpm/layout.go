package xpm

import (
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// layout is one skip, and the one path of each program after it.
type layout struct {
	skip  int
	paths map[string]string
}

// findLayout returns the layout that serves all the archives.
func (s *Section) findLayout(in format.Input, out *format.Result, files []build.File, isLibrary bool) (layout, error) {
	if isLibrary {
		scripted := withScripts(in, files)
		if len(scripted) == 0 {
			return s.libraryLayout(files)
		}

		files = scripted
	}

	if !in.Inspect {
		paths := map[string]string{}
		for _, bin := range in.Bins {
			paths[path.Base(pick.BinPath(bin))] = pick.BinPath(bin)
		}

		return layout{skip: *s.Skip, paths: paths}, nil
	}

	builds, err := pick.Programs(in, out, files)
	if err != nil {
		return layout{}, err
	}

	var listing strings.Builder
	for _, b := range builds {
		for _, p := range b.Programs {
			listing.WriteString("\n  " + b.Name + ": " + p.Path)
		}
	}

	for _, skip := range s.skips(files) {
		paths := pathsAfter(skip, builds[0])
		differs := func(b pick.Build) bool { return !maps.Equal(paths, pathsAfter(skip, b)) }
		if !slices.ContainsFunc(builds, differs) {
			return layout{skip: skip, paths: paths}, nil
		}
	}

	const problem = `xpm takes one "skip" and one path per program for all platforms, but the archives differ:%s`
	return layout{}, finding.WrongLayout.New(problem, listing.String()).
		WithHint(`pack them alike, or leave some out with "exclude" under %s`, key)
}

// skips lists the values to try. By default only folders that hold all of an
// archive are dropped, and first just the one that wraps it.
func (s *Section) skips(files []build.File) []int {
	if s.Skip != nil {
		return []int{*s.Skip}
	}

	first := 1
	deepest := math.MaxInt
	for _, f := range files {
		folders := strings.FieldsFunc(f.Contents.Folder, func(r rune) bool { return r == '/' })
		deepest = min(deepest, len(folders))
		if len(folders) == 0 || folders[0] == "bin" || strings.HasSuffix(folders[0], ".app") {
			first = 0
		}
	}

	skips := []int{first}
	for skip := range deepest + 1 {
		skips = append(skips, skip)
	}

	return skips
}

// pathsAfter returns where each program lies once xpm has dropped some leading
// folders. xpm never drops a file's own name.
func pathsAfter(skip int, b pick.Build) map[string]string {
	paths := map[string]string{}
	for _, p := range b.Programs {
		parts := strings.Split(p.Path, "/")
		last := len(parts) - 1
		if b.OS == trait.Windows {
			parts[last] = pick.BinPath(parts[last])
			if strings.EqualFold(parts[last], p.Name) {
				parts[last] = p.Name
			}
		}
		paths[p.Name] = path.Join(parts[min(skip, last):]...)
	}

	return paths
}
