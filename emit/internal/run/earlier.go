package run

import (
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

func findEarlierOutputs(r *build.Release, formats []Entry, namesOnly bool) earlierOutputs {
	c := earlierOutputs{dist: r.Dist, distInOut: "..", namesOnly: namesOnly}
	for _, f := range formats {
		for _, claim := range f.Claims(r) {
			if f.IsOn || !claim.OnlyWhenOn || claim.Content != nil && !namesOnly {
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

		return !isBuild && isPlaced && (c.namesOnly || claim.Content(disk.Head(f.Path)))
	})
}
