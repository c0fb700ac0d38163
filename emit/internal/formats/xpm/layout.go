package xpm

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// layout finds the one skip, and the one path of each program after it, that
// serve all the archives.
func (s *Section) layout(job *format.Job, files []build.File) (int, map[string]string, error) {
	if !job.Inspect {
		paths := map[string]string{}
		for _, bin := range job.Bins {
			paths[path.Base(format.BinPath(bin))] = format.BinPath(bin)
		}
		return *s.Skip, paths, nil
	}
	programs, err := job.Programs(files)
	if err != nil {
		return 0, nil, err
	}
	listing := ""
	for _, f := range files {
		for _, p := range programs[f.Name] {
			listing += "\n  " + f.Name + ": " + p.Path
			if !p.Executable && f.OS != "windows" {
				job.Warn("%s in %s has no execute bit, and xpm sets none\nhint: run chmod +x on it before packing", p.Path, f.Name)
			}
		}
	}
	for _, skip := range s.skips(files) {
		paths := pathsAfter(skip, files[0], programs)
		if !slices.ContainsFunc(files, func(f build.File) bool { return !maps.Equal(paths, pathsAfter(skip, f, programs)) }) {
			return skip, paths, nil
		}
	}
	const problem = `xpm takes one "skip" and one path per program for all platforms, but the archives differ:%s`
	return 0, nil, finding.WrongLayout.New(problem, listing).
		WithHint(`pack them alike, or leave some out with "exclude" under %s`, key)
}

// skips lists the values to try. By default only folders that hold all of an
// archive are dropped, and first just the one that wraps it.
func (s *Section) skips(files []build.File) []int {
	if s.Skip != nil {
		return []int{*s.Skip}
	}
	first, deepest := 1, -1
	for _, f := range files {
		folders := strings.FieldsFunc(f.Contents.Folder, func(r rune) bool { return r == '/' })
		if deepest < 0 || len(folders) < deepest {
			deepest = len(folders)
		}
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

// pathsAfter follows xpm, which never drops a file's own name.
func pathsAfter(skip int, f build.File, programs map[string][]build.Program) map[string]string {
	paths := map[string]string{}
	for _, p := range programs[f.Name] {
		parts := strings.Split(p.Path, "/")
		if f.OS == "windows" {
			parts[len(parts)-1] = p.Name
		}
		paths[p.Name] = path.Join(parts[min(skip, len(parts)-1):]...)
	}
	return paths
}
