package xpm

import (
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
)

// planVersion finds the xPack's version, which is the release's unless the section states another.
func (s *Section) planVersion(r *build.Release) (err error) {
	const versionKey = key + ".version"

	if s.Version == "" || r.NeedVersion() != nil {
		s.version = r.Version

		return node.CheckVersion(r, "xpm")
	}

	s.version, err = r.Expand(versionKey, s.Version, nil)
	if err == nil && versions.NPM(s.version) == "" {
		return finding.BadValue.New("xpm needs a version that is valid for npm, and %q is not", s.version).
			WithHint("let it come to three numbers and any suffix, as in 1.2.0 or 1.2.0-1.1").
			At(r, versionKey)
	}

	return err
}

// ownRelease returns the release as the xPack states it, with the xPack's version.
func (s *Section) ownRelease(r *build.Release) *build.Release {
	own := *r
	own.Version = s.version

	return &own
}
