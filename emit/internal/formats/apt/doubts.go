package apt

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// deb is a built file with what its control file says.
type deb struct {
	build.File
	name, version, architecture, section string
}

// readDebs returns the files that have a sound control file. The others are for listPackages to refuse.
func readDebs(files []build.File) (debs []deb) {
	for _, f := range files {
		if s, err := parseControl(f.Control); err == nil {
			debs = append(debs, deb{
				File:         f,
				name:         s.value("Package"),
				version:      s.value("Version"),
				architecture: s.value("Architecture"),
				section:      s.value("Section"),
			})
		}
	}

	return debs
}

// warnOfDebs warns of the debs that users would not get, or would get in place of the right one.
func warnOfDebs(r *build.Release, debs []deb, out *format.Result) {
	main := mainPackage(r, debs)
	for _, d := range debs {
		warnOfArchitecture(d, out)
		warnOfVersion(r, d, main, out)
	}

	warnOfRivals(debs, out)
}

// architectures are those of Debian's ports, of today and of the past.
var architectures = strings.Fields(`all alpha amd64 arc arm64 armel armhf hppa i386 ia64 loong64 loongarch64 m68k
	mips mips64 mips64el mips64r6el mipsel mipsn32el mipsr6el powerpc powerpcspe ppc64 ppc64el riscv64 s390 s390x
	sh4 sparc sparc64 x32`)

// otherSystem matches the start of a port to another kernel or C library, as in hurd-i386.
var otherSystem = regexp.MustCompile(`^(hurd|kfreebsd|musl-linux|darwin|iphoneos)-`)

func warnOfArchitecture(d deb, out *format.Result) {
	if slices.Contains(architectures, otherSystem.ReplaceAllString(d.architecture, "")) {
		return
	}

	out.Report(finding.BadDeb.New("apt never offers it, since Debian has no architecture %q", d.architecture).
		WithHint("state Debian's name in its control file, such as amd64, arm64, armhf, i386 or all").
		For(d.Name))
}

// warnOfVersion warns of a version that dpkg refuses, or that is not the release's. A further package may have
// a version of its own, unless its file's name claims the release's.
func warnOfVersion(r *build.Release, d deb, main string, out *format.Result) {
	if !isValidVersion(d.version) {
		out.Report(finding.BadDeb.New("dpkg refuses its version %q", d.version).
			WithHint("start it with a digit, and write it as 1.2.3, 1.2.3-1 or 1.2.3~rc1").
			For(d.Name))

		return
	}

	// A name with another version has had its warning.
	if r.Version == "" || d.Evidence.OtherVersion || isVersionOf(d.version, r.Version) {
		return
	}

	if d.name == main || strings.Contains(d.Name, firstNumbers.FindString(r.Version)) {
		const problem = "its control file states version %s, but the release is %s"
		out.Report(finding.OtherVersion.New(problem, d.version, r.Version).
			WithHint("build it again with the release's version, since apt upgrades by the one inside").
			For(d.Name))
	}
}

// warnOfRivals warns of debs of one package for one machine. A flat repository knows no distributions, so apt
// offers the highest version to everyone.
func warnOfRivals(debs []deb, out *format.Result) {
	rivals := map[string][]string{} // the files' names, by their package
	for _, d := range debs {
		if slices.ContainsFunc(debs, d.isRivalOf) {
			rivals[d.name] = append(rivals[d.name], d.Name)
		}
	}

	for _, name := range slices.Sorted(maps.Keys(rivals)) {
		const problem = "%s are the one package %s, and apt offers the highest version to every distribution"
		out.Report(finding.RivalDebs.New(problem, finding.List(rivals[name]), name).
			WithHint(`keep those for the oldest distribution, with "include" under %s`, key).
			About(rivals[name]...))
	}
}

// plainRevision matches the number that a packager raises for a new build, in a file's name.
var plainRevision = regexp.MustCompile(`-\d(_|\.deb$)`)

// isRivalOf reports whether apt would choose between two debs, though neither is meant to replace the other.
func (d deb) isRivalOf(other deb) bool {
	sharesMachine := d.architecture == other.architecture || d.architecture == "all" || other.architecture == "all"
	if d.name != other.name || d.version == other.version || !sharesMachine {
		return false
	}

	// A name with another version has had its warning.
	if d.Evidence.OtherVersion || other.Evidence.OtherVersion {
		return false
	}

	isRebuild := plainRevision.ReplaceAllString(d.Name, "$1") == plainRevision.ReplaceAllString(other.Name, "$1")

	return !isRebuild
}
