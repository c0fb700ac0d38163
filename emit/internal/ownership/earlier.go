package ownership

import (
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trait"
)

// Earlier tells relgen's outputs from built files, where they share a folder.
type Earlier struct {
	patterns  []format.OutputPattern
	dist      string // as the files' paths start
	distInOut string // the way from out to dist; it may start with ".."
	namesOnly bool   // no file may be opened
	// ofOthers are the sizes of the outputs that other projects have recorded in dist, by their paths.
	ofOthers map[string]int64
}

// FindEarlier takes all formats, on or off. With namesOnly it opens no file.
func FindEarlier(r *build.Release, formats []Format, namesOnly bool) Earlier {
	e := Earlier{dist: r.Dist, distInOut: "..", namesOnly: namesOnly, ofOthers: outputsOfOthers(r)}
	for _, f := range formats {
		for _, pattern := range f.OutputPatterns(r) {
			checksContent := pattern.Content != nil && !namesOnly
			if f.IsOn || !pattern.OnlyWhenOn || checksContent {
				e.patterns = append(e.patterns, pattern)
			}
		}
	}

	dist, noDist := disk.Resolve(r.Dist)
	out, noOut := disk.Resolve(r.Out)
	if way, err := filepath.Rel(out, dist); noDist == nil && noOut == nil && err == nil {
		e.distInOut = way
	}

	return e
}

// Has reports whether a file in dist is an output. A name that the user
// chose counts only in out, and never for what is plainly a build.
func (e Earlier) Has(f build.File) bool {
	relative, err := filepath.Rel(e.dist, f.Path)
	if err != nil {
		return false
	}

	inDist := filepath.ToSlash(relative)
	inOut := filepath.ToSlash(filepath.Join(e.distInOut, relative))

	if size, isRecorded := e.ofOthers[inDist]; isRecorded && size == f.Size && !isNamedAsBuild(f) {
		return true
	}

	return slices.ContainsFunc(e.patterns, func(pattern format.OutputPattern) bool {
		if pattern.Content == nil {
			return pattern.Path.MatchString(inDist)
		}

		isPlaced := pattern.Path.MatchString(inOut) || (pattern.OnlyWhenOn && pattern.Path.MatchString(inDist))

		return isPlaced && !isNamedAsBuild(f) && (e.namesOnly || pattern.Content(disk.Head(f.Path)))
	})
}

// IsDistOut reports whether the outputs are written among the built files.
func (e Earlier) IsDistOut() bool { return e.distInOut == "." }

// isNamedAsBuild reports whether a file's name is that of an archive, a disk image, or a program or
// installer for some architecture.
func isNamedAsBuild(f build.File) bool {
	hasArchitecture := f.Arch != nil && f.Class != trait.Other

	return f.Class == trait.Archive || f.Class == trait.Volume || hasArchitecture
}

func outputsOfOthers(r *build.Release) map[string]int64 {
	records, _ := record.ReadAll(r.Dist) // the run refuses a damaged one in out
	sizes := map[string]int64{}
	for _, other := range records {
		for _, o := range other.Outputs {
			if other.Name != r.Name {
				sizes[o.Path] = o.Size
			}
		}
	}

	return sizes
}
