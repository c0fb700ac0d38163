package ownership

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/sign"
)

// Earlier tells relgen's outputs from built files, where they share a folder.
type Earlier struct {
	patterns  []format.OutputPattern
	dist      string // as the files' paths start
	distInOut string // the way from out to dist; it may start with ".."
	namesOnly bool   // no file may be opened
	recorded  recorded
	retired   []retired
}

// retired is a path at which a format that is now off may have left an output.
type retired struct {
	path  *regexp.Regexp
	wrote func(file string) bool
}

// FindEarlier takes all formats, on or off. With namesOnly it opens no file.
func FindEarlier(r *build.Release, formats []Format, namesOnly bool) Earlier {
	e := Earlier{dist: r.Dist, distInOut: "..", namesOnly: namesOnly, recorded: readRecorded(r.Dist)}
	for _, f := range formats {
		for _, pattern := range f.OutputPatterns(r) {
			checksContent := pattern.Content != nil && !namesOnly
			if f.IsOn || !pattern.OnlyWhenOn || checksContent {
				e.patterns = append(e.patterns, pattern)
			} else if !namesOnly {
				wrote := func(file string) bool { return format.Recognizes(f.Format, r, file) }
				e.retired = append(e.retired, retired{path: pattern.Path, wrote: wrote})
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

	if e.isLeft(inDist, f) && !isNamedAsBuild(f) {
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

// isLeft reports whether an earlier run has left a file, whichever formats are on now. A record tells, unless a
// later run for the same version has replaced it. Then the format may still know its work.
func (e Earlier) isLeft(inDist string, f build.File) bool {
	if slices.Contains(e.recorded.sizes[inDist], f.Size) {
		return true
	}

	if e.recorded.signatures[inDist] {
		return e.namesOnly || mayBeOwnSignature(f.Path)
	}

	return slices.ContainsFunc(e.retired, func(r retired) bool { return r.path.MatchString(inDist) && r.wrote(f.Path) })
}

// mayBeOwnSignature reports whether the file at the path of a recorded signature may still be that one. Another
// tool may since have put its own signature or InRelease there.
func mayBeOwnSignature(file string) bool {
	start := disk.Head(file)
	if trust.IsClearSigned(start) {
		return format.StartHas(file, text.ClearSignatureComment)
	}

	for _, kind := range sign.Kinds() {
		if strings.HasSuffix(file, kind.Extension) {
			return looksLikeOwnSignature(start, kind)
		}
	}

	return true
}

// IsDistOut reports whether the outputs are written among the built files.
func (e Earlier) IsDistOut() bool { return e.distInOut == "." }

// isNamedAsBuild reports whether a file's name is that of an archive, a disk image, or a program or
// installer for some architecture.
func isNamedAsBuild(f build.File) bool {
	hasArchitecture := f.Arch != nil && f.Class != trait.Other

	return f.Class == trait.Archive || f.Class == trait.Volume || hasArchitecture
}

// recorded is what the records in a folder list as written there, for any project and version.
type recorded struct {
	sizes      map[string][]int64 // of the outputs, by their paths
	signatures map[string]bool    // by their paths
}

func readRecorded(folder string) recorded {
	all := recorded{sizes: map[string][]int64{}, signatures: map[string]bool{}}
	records, _ := record.ReadAll(folder) // the run refuses a damaged one in out
	for _, each := range records {
		for _, o := range each.Outputs {
			all.sizes[o.Path] = append(all.sizes[o.Path], o.Size)
		}

		for _, f := range each.Files() {
			for _, signature := range f.Signatures {
				all.signatures[signature] = true
			}
		}
	}

	return all
}
