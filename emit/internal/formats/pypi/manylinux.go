package pypi

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// policy is what all systems of a manylinux tag have: a glibc, and the newest
// versions of symbols in other libraries. Where architectures differ, it is the least.
type policy struct {
	glibc                             string
	glibcxx, cxxabi, gcc, zlib, alias string
}

var policies = []policy{
	{glibc: "2.5", glibcxx: "3.4.8", cxxabi: "1.3.1", gcc: "4.2.0", alias: "manylinux1"},
	{glibc: "2.12", glibcxx: "3.4.13", cxxabi: "1.3.3", gcc: "4.5.0", zlib: "1.2.2.4", alias: "manylinux2010"},
	{glibc: "2.17", glibcxx: "3.4.19", cxxabi: "1.3.7", gcc: "4.8.0", zlib: "1.2.5.2", alias: "manylinux2014"},
	{glibc: "2.24", glibcxx: "3.4.22", cxxabi: "1.3.10", gcc: "4.8.0", zlib: "1.2.5.2"},
	{glibc: "2.26", glibcxx: "3.4.22", cxxabi: "1.3.10", gcc: "4.8.0", zlib: "1.2.5.2"},
	{glibc: "2.27", glibcxx: "3.4.24", cxxabi: "1.3.11", gcc: "7.0.0", zlib: "1.2.9"},
	{glibc: "2.28", glibcxx: "3.4.24", cxxabi: "1.3.11", gcc: "7.0.0", zlib: "1.2.9"},
	{glibc: "2.31", glibcxx: "3.4.28", cxxabi: "1.3.12", gcc: "7.0.0", zlib: "1.2.9"},
	{glibc: "2.34", glibcxx: "3.4.29", cxxabi: "1.3.13", gcc: "11.0", zlib: "1.2.9"},
	{glibc: "2.35", glibcxx: "3.4.30", cxxabi: "1.3.13", gcc: "12.0.0", zlib: "1.2.9"},
	{glibc: "2.36", glibcxx: "3.4.30", cxxabi: "1.3.13", gcc: "12.0.0", zlib: "1.2.9"},
	{glibc: "2.37", glibcxx: "3.4.30", cxxabi: "1.3.13", gcc: "12.0.0", zlib: "1.2.12"},
	{glibc: "2.38", glibcxx: "3.4.30", cxxabi: "1.3.13", gcc: "12.0.0", zlib: "1.2.12"},
	{glibc: "2.39", glibcxx: "3.4.33", cxxabi: "1.3.15", gcc: "14.0.0", zlib: "1.2.12"},
	{glibc: "2.40", glibcxx: "3.4.33", cxxabi: "1.3.15", gcc: "14.0.0", zlib: "1.2.12"},
	{glibc: "2.41", glibcxx: "3.4.33", cxxabi: "1.3.15", gcc: "14.0.0", zlib: "1.2.12"},
}

// linuxMachines are by Go's names, with the first and last glibc that has a tag for each.
var linuxMachines = map[string]struct{ name, first, last string }{
	"amd64":   {name: "x86_64"},
	"386":     {name: "i686"},
	"arm64":   {name: "aarch64", first: "2.17"},
	"arm":     {name: "armv7l", first: "2.17"},
	"ppc64le": {name: "ppc64le", first: "2.17"},
	"ppc64":   {name: "ppc64", first: "2.17", last: "2.17"},
	"s390x":   {name: "s390x", first: "2.17"},
	"riscv64": {name: "riscv64", first: "2.31"},
}

var (
	// onEverySystem are the libraries that all manylinux tags allow.
	onEverySystem = []string{
		"libc.so.6", "libm.so.6", "libdl.so.2", "librt.so.1", "libpthread.so.0", "libresolv.so.2", "libanl.so.1",
		"libnsl.so.1", "libutil.so.1", "libstdc++.so.6", "libgcc_s.so.1", "libatomic.so.1", "libz.so.1",
		"libICE.so.6", "libSM.so.6", "libX11.so.6", "libXext.so.6", "libXrender.so.1", "libGL.so.1",
		"libglib-2.0.so.0", "libgobject-2.0.so.0", "libgthread-2.0.so.0",
	}
	glibcLoader = regexp.MustCompile(`^ld(-linux.*|64)?\.so\.\d$`)
	onEveryMusl = regexp.MustCompile(`^(libc\.so|libz\.so\.1|(libc\.|ld-)musl-.*)$`)

	// firstAllowedIn has the first glibc whose tag allows a library, or symbols with a word in their version.
	firstAllowedIn = map[string]string{
		"libexpat.so.1": "2.12", "libmvec.so.1": "2.24", "LIBATOMIC": "2.24",
		"TM": "2.17", "ARM": "2.17", "LDBL": "2.17", "FLOAT128": "2.24", "IEEE128": "2.34", "RELR": "2.36",
		"TLS": "2.42", "PLT": "2.42",
	}
)

func (p policy) has(glibc string) bool { return versions.CompareNumbers(p.glibc, glibc) >= 0 }

func (p policy) allowsLibrary(library string) bool {
	first, isLater := firstAllowedIn[library]

	isEverywhere := slices.Contains(onEverySystem, library) || glibcLoader.MatchString(library)

	return isEverywhere || (isLater && p.has(first))
}

// allowsVersion reports whether the policy has a version of symbols, such as
// GLIBCXX_3.4.29 or CXXABI_TM_1.
func (p policy) allowsVersion(version string) bool {
	words := strings.Split(version, "_")
	if slices.ContainsFunc(words, func(word string) bool { return !p.has(firstAllowedIn[word]) }) {
		return false
	}

	limits := map[string]string{
		"GLIBC": p.glibc, "GLIBCXX": p.glibcxx, "CXXABI": p.cxxabi, "GCC": p.gcc, "ZLIB": p.zlib, "LIBATOMIC": "1.2",
	}
	limit, isLimited := limits[words[0]]

	last := words[len(words)-1]
	if !isLimited || firstAllowedIn[last] != "" {
		return true
	}

	return text.StartsWithDigit(last) && versions.CompareNumbers(last, limit) <= 0
}

// firstUnmet returns a library or a version that the policy lacks, or "".
func (p policy) firstUnmet(needs build.Needs) string {
	for _, library := range needs.System {
		if !p.allowsLibrary(library) {
			return library
		}
	}

	for _, version := range needs.Versions {
		if !p.allowsVersion(version) {
			return version
		}
	}

	if !p.has(needs.GlibcMin) {
		return "glibc " + needs.GlibcMin
	}

	return ""
}

// oldestPolicy returns the first that has all that is needed, or else what the last one lacks.
func oldestPolicy(arch string, needs build.Needs) (found policy, unmet string) {
	machine := linuxMachines[arch]
	if arch == "riscv64" && slices.Contains(needs.Versions, "GLIBC_ABI_DT_RELR") {
		machine.first = "2.38" // the policy has it later there
	}
	// A later glibc has a tag too, which allows at least what the last known one does.
	newest := policies[len(policies)-1]
	newest.glibc = versions.MaxNumbers(newest.glibc, needs.GlibcMin)

	for _, p := range append(slices.Clone(policies), newest) {
		if !p.has(machine.first) {
			continue
		}

		unmet = p.firstUnmet(needs)
		if unmet == "" || p.glibc == machine.last {
			return p, unmet
		}
	}

	return policy{}, unmet
}

func (p policy) tags(machine string) []string {
	tags := []string{"manylinux_" + strings.ReplaceAll(p.glibc, ".", "_") + "_" + machine}
	if p.alias != "" {
		tags = append(tags, p.alias+"_"+machine)
	}

	return tags
}
