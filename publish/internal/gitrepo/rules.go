package gitrepo

import (
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/relgen/relgen/publish/internal/job"
)

// Rules say how a client reads its repository of manifests.
type Rules struct {
	// IsStableOnly is set where a pre-release must not appear.
	IsStableOnly bool

	// folders are where the client looks, in order. Without any of them, it looks at the top.
	folders []string
	// casks is the folder of a second kind of manifest, which may have the same name.
	casks string
	// version finds the version of a pointer, with the patterns in order. Without any, it has none.
	version []*regexp.Regexp
	// scheme, if not nil, finds the number that outranks a pointer's version. It is 0 where none is stated.
	scheme *regexp.Regexp
	// hasVersionFolders is set where each version has a folder of its own.
	hasVersionFolders bool
	// isNamedByDate is set where a manifest's name holds the day of its release, and no version.
	isNamedByDate bool
	// ownLines, if not nil, drops the parts of a pointer that state the versions of other software.
	ownLines func(string) string
	// subject, if not nil, words that of a commit or a pull request as the repository's owners want it.
	// isFirst is set where the repository has no version of the package.
	subject func(j job.Job, isFirst bool) string
}

// The clients' rules.
var (
	Homebrew = Rules{
		IsStableOnly: true,
		folders:      []string{"Formula", "HomebrewFormula"},
		casks:        "Casks",
		scheme:       regexp.MustCompile(`(?m)^\s*version_scheme\s+(\d+)`),
		ownLines:     formulasOwnLines,
		version: []*regexp.Regexp{
			regexp.MustCompile(`(?m)^\s*version\s+["']v?([^"'#]*\d[^"']*)["']`),
			// A formula from another hand mostly leaves its version to the address.
			regexp.MustCompile(`(?m)^\s*(?:url\s+["']\w+://[^/"']+[^"']*?|tag:\s*["'])v?(\d+(?:\.\d+)+)`),
		},
	}
	Scoop = Rules{
		IsStableOnly: true,
		folders:      []string{"bucket"},
		version:      []*regexp.Regexp{regexp.MustCompile(`"version"\s*:\s*"v?([^"]*\d[^"]*)"`)},
	}
	Inqlude = Rules{isNamedByDate: true}
	Winget  = Rules{
		IsStableOnly:      true,
		hasVersionFolders: true,
		subject:           wingetSubject,
	}
)

func wingetSubject(j job.Job, isFirst bool) string {
	if isFirst {
		return "New package: " + j.Package() + " version " + j.Version
	}

	return "New version: " + j.Package() + " version " + j.Version
}

// hasVersionFolder reports whether a version is among the names in a package's folder. The others are those of
// packages with a longer name, as Example.Hello.Beta is.
func hasVersionFolder(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.ContainsAny(name, "0123456789") })
}

// place returns a file's path in a repository with these names at its top. A new folder would hide the
// manifests that lie at the top, so beside those the file goes there too.
func (r Rules) place(name string, top []string) string {
	if len(r.folders) == 0 {
		return name
	}

	for _, folder := range r.folders {
		if slices.Contains(top, folder) {
			return path.Join(folder, path.Base(name))
		}
	}

	isManifest := func(other string) bool { return path.Ext(other) == path.Ext(name) && other[0] != '.' }
	if slices.ContainsFunc(top, isManifest) {
		return path.Base(name)
	}

	return name
}

func (r Rules) versionOf(content string) string {
	if r.ownLines != nil {
		content = r.ownLines(content)
	}

	for _, pattern := range r.version {
		if m := pattern.FindStringSubmatch(content); m != nil {
			return m[1]
		}
	}

	return ""
}

func (r Rules) schemeOf(content string) (scheme int) {
	if r.scheme == nil {
		return 0
	}
	if m := r.scheme.FindStringSubmatch(content); m != nil {
		scheme, _ = strconv.Atoi(m[1]) // one that is too large becomes the largest
	}

	return scheme
}

// withoutScheme returns a pointer without the line that states its scheme.
func (r Rules) withoutScheme(content string) string {
	lines := strings.Split(plainText(content), "\n")

	return strings.Join(slices.DeleteFunc(lines, r.scheme.MatchString), "\n")
}
