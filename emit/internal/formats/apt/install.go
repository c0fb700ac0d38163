package apt

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/text"
)

// notInSourceName matches what makes apt pass over a file in sources.list.d.
var notInSourceName = regexp.MustCompile(`[^\w.-]`)

// commands add the source, and install the main package.
func (s *Section) commands(r *build.Release) []string {
	main := mainPackage(r, readDebs(r.Files))
	if main == "" {
		return nil
	}

	installed := "/etc/apt/sources.list.d/" + notInSourceName.ReplaceAllString(sourcesFile(r), "-")

	return []string{
		"sudo curl -fsSLo " + installed + " " + text.Shell(build.URL(s.source.indexFolder(), sourcesFile(r))),
		"sudo apt update",
		"sudo apt install " + main,
	}
}

// mainPackage returns the name of the package that users want, or "" if there is no deb.
func mainPackage(r *build.Release, debs []deb) string {
	if len(debs) == 0 {
		return ""
	}

	order := pick.FirstOf(
		pick.Prefer(func(d deb) bool { return strings.EqualFold(d.name, r.Name) }),
		pick.Avoid(deb.isAccessory),
		pick.Avoid(deb.isLibrary),
		pick.Lowest(func(d deb) int { return len(d.name) }),
	)

	return slices.MinFunc(debs, order).name
}

var accessoryName = regexp.MustCompile(
	`-(dev|devel|headers|dbg|dbgsym|debug|docs?|man|examples|tests?|data|common|l10n|locales?|completions?|keyring)$`,
)

// isAccessory reports whether a package is of use only beside another, by Debian's customs for names and sections.
func (d deb) isAccessory() bool {
	isInAccessorySection := slices.Contains([]string{"libdevel", "doc", "debug"}, path.Base(d.section))

	return isInAccessorySection || accessoryName.MatchString(d.name)
}

var libraryName = regexp.MustCompile(`^lib.*\d$|-libs?$`)

// isLibrary reports whether a package holds what programs load, such as libhello1.
func (d deb) isLibrary() bool {
	return libraryName.MatchString(d.name) || path.Base(d.section) == "libs"
}
