// Package outside tells where a library comes from that a program loads and its archive lacks: from
// the system, from a known package, or from nowhere.
//
// Start at [Packages] and [IsMissing].
package outside

import (
	_ "embed"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/relgen/relgen/internal/trait"
)

// Package is something that users can install, and that brings a library. One of its fields is set.
type Package struct {
	Formula   string // of Homebrew
	VisualCPP string // the year of Visual C++'s runtime: 2010, 2012, 2013 or 2015+
}

// String names the package for people.
func (p Package) String() string {
	if p.Formula != "" {
		return "Homebrew's " + p.Formula
	}

	return "the Visual C++ " + p.VisualCPP + " runtime"
}

// Packages lists the known packages that bring some of the libraries, each once and in order.
func Packages(libraries []string) []Package {
	var all []Package
	for _, library := range libraries {
		if p, isKnown := packageOf(library); isKnown {
			all = append(all, p)
		}
	}

	slices.SortFunc(all, func(a, b Package) int { return strings.Compare(a.String(), b.String()) })

	return slices.Compact(all)
}

var (
	inHomebrew = regexp.MustCompile(
		`^(?:/opt/homebrew|/usr/local|/home/linuxbrew/\.linuxbrew)/(?:opt|Cellar)/([a-z0-9][\w.+@-]*)/`)
	// A d after the number marks a runtime for debugging, which no package brings.
	ofVisualCPP = regexp.MustCompile(
		`^(?:vcruntime|msvc[rp]|concrt|vcomp|vcamp|vccorlib|mfcm?|atl)(1[0124]0)(?:u|_[a-z0-9_]*[^d])?\.dll$`)
	visualCPPYears = map[string]string{"100": "2010", "110": "2012", "120": "2013", "140": "2015+"}
)

func packageOf(library string) (Package, bool) {
	if m := inHomebrew.FindStringSubmatch(library); m != nil {
		return Package{Formula: m[1]}, true
	}
	if m := ofVisualCPP.FindStringSubmatch(strings.ToLower(library)); m != nil {
		return Package{VisualCPP: visualCPPYears[m[1]]}, true
	}

	return Package{}, false
}

// IsMissing reports whether neither the system nor a known package has a library. On Linux and the
// BSDs any plain name may be a distribution's, so only a path can show that one is missing.
func IsMissing(os, library string) bool {
	if _, isKnown := packageOf(library); isKnown {
		return false
	}

	hasStart := func(start string) bool { return strings.HasPrefix(library, start) }
	switch os {
	case trait.Windows:
		return !isOfWindows(strings.ToLower(library))
	case trait.MacOS, trait.IOS:
		return !slices.ContainsFunc([]string{"/usr/lib/", "/System/"}, hasStart)
	}

	return strings.Contains(library, "/") && !slices.ContainsFunc([]string{"/lib", "/usr/", "/system/"}, hasStart)
}

// onEveryLinux matches the C library's parts, and the few others that even a small installation has.
var onEveryLinux = regexp.MustCompile(`^(lib(c|m|mvec|dl|rt|pthread|util|resolv|anl|gcc_s|stdc\+\+|z)\.so(\.\d+)?|` +
	`ld(-.*|64)?\.so\.\d+|libc\.musl-.*)$`)

// IsOnEveryLinux reports whether users have a library without installing a package for it.
func IsOnEveryLinux(library string) bool { return onEveryLinux.MatchString(path.Base(library)) }

//go:embed windows.txt
var windowsText string

var windowsLibraries = sync.OnceValue(func() (names []string) {
	for line := range strings.Lines(windowsText) {
		if !strings.HasPrefix(line, "#") {
			names = append(names, strings.Fields(line)...)
		}
	}

	return names
})

func isOfWindows(library string) bool {
	isAPISet := strings.HasPrefix(library, "api-ms-") || strings.HasPrefix(library, "ext-ms-")

	return isAPISet || slices.Contains(windowsLibraries(), strings.TrimSuffix(library, ".dll"))
}
