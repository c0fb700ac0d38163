package emit

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/disk"
)

// earlierOutputs tells relgen's outputs from built files, where they share a folder.
type earlierOutputs struct {
	all       []format.Claim
	dist      string // as the files' paths start
	distInOut string // the way from out to dist; it may start with ".."
	namesOnly bool
}

func findEarlierOutputs(r *build.Release, formats []namedFormat, namesOnly bool) earlierOutputs {
	c := earlierOutputs{dist: r.Dist, distInOut: "..", namesOnly: namesOnly}
	for _, f := range formats {
		for _, claim := range f.Claims(r) {
			if f.on || !claim.OnlyWhenOn || claim.Content != nil && !namesOnly {
				c.all = append(c.all, claim)
			}
		}
	}

	dist, noDist := disk.Resolve(r.Dist)
	out, noOut := disk.Resolve(r.Out)
	if way, err := filepath.Rel(out, dist); noDist == nil && noOut == nil && err == nil {
		c.distInOut = way
	}

	return c
}

// has reports whether a file in dist is an output. A name that the user
// chose counts only in out, and never for what is plainly a build.
func (c earlierOutputs) has(f build.File) bool {
	inDist, err := filepath.Rel(c.dist, f.Path)
	if err != nil {
		return false
	}

	inOut := filepath.ToSlash(filepath.Join(c.distInOut, inDist))
	isBuild := f.Class == class.Archive || f.Class == class.Volume || f.Arch != nil && f.Class != class.Other

	return slices.ContainsFunc(c.all, func(claim format.Claim) bool {
		if claim.Content == nil {
			return claim.Path.MatchString(filepath.ToSlash(inDist))
		}
		isPlaced := claim.Path.MatchString(inOut) ||
			claim.OnlyWhenOn && claim.Path.MatchString(filepath.ToSlash(inDist))

		return !isBuild && isPlaced && (c.namesOnly || claim.Content(head(f.Path)))
	})
}

// head returns nothing for a file that cannot be read.
func head(path string) []byte {
	data, _ := disk.ReadStart(path, disk.HeadSize)
	return data
}

// fileSet holds files by identity, so that links and spellings do not matter.
type fileSet map[int64][]os.FileInfo

func identify(paths []string) fileSet {
	set := fileSet{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			set[bucket(info)] = append(set[bucket(info)], info)
		}
	}
	return set
}

func bucket(info os.FileInfo) int64 { return info.ModTime().UnixNano() + info.Size() }

func (s fileSet) has(path string) bool {
	if len(s) == 0 {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s[bucket(info)], func(other os.FileInfo) bool {
		return os.SameFile(info, other)
	})
}
