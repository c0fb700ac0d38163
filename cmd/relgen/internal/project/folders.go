package project

import (
	"os"
	"path/filepath"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/templates"
)

const (
	l3buildFolder = "build/distrib"
	// packagesGlob takes what CPack makes, and none of a build system's own files.
	packagesGlob = "*[-_][0-9]*.{tar.gz,tar.xz,tar.bz2,tar.zst,tar.Z,zip,7z,sh,deb,rpm,dmg,pkg,msi,exe}"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// findDist sets the folder of built files to where the build system puts its
// packages, unless there is a dist.
func findDist(p *templates.Project) {
	if p.Dist != "" || exists("dist") {
		return
	}

	_, usesL3build := manifestText(l3buildFile)
	cpack, _ := filepath.Glob("*/CPackConfig.cmake") // the patterns are valid
	atTop, _ := filepath.Glob("*.zip")

	switch {
	case len(cpack) == 1:
		p.Dist = filepath.Dir(cpack[0])
	case usesL3build && len(atTop) > 0 && !exists(l3buildFolder):
		p.Dist = "."
		p.Include = []string{"*.zip"}
		p.Out = "dist"
	case usesL3build:
		p.Dist = l3buildFolder
		p.Include = []string{"tds/*.tds.zip", "ctan/*-ctan.zip"}
		p.Out = "dist"
	}
}

// findInclude returns the globs that a dist needs, if any.
func findInclude(r *build.Release) []string {
	if r.IsBuildFolder() {
		return []string{packagesGlob}
	}

	_, globs := r.Nested()

	return globs
}
