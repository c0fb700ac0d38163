// Package platform reads platforms, classes and versions from file names.
//
// Start at [Parse]. words.go has the vocabulary, and tokens.go splits a name into
// words.
package platform

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/libc"
	"github.com/relgen/relgen/internal/spelling"
	"github.com/relgen/relgen/internal/system"
)

// Universal is the architecture of a macOS build for both amd64 and arm64.
const Universal = "universal"

// Term is a value with its other spellings.
type Term struct {
	Name      string
	Spellings string // separated by spaces, folded as by spelling.Fold
}

// Vocabulary is all values of one kind.
type Vocabulary []Term

// Systems are the operating systems, under Go's names.
var Systems = Vocabulary{
	{system.Linux, "gnulinux manylinux musllinux lin lnx"},
	{system.MacOS, "macos macosx osx mac macintosh"},
	{system.Windows, "win win32 win64 windowsnt winnt mswin mswindows"},
	{system.FreeBSD, ""}, {system.NetBSD, ""}, {system.OpenBSD, ""}, {system.DragonFly, "dragonflybsd"},
	{system.Android, "androideabi"}, {system.IOS, "iphoneos"},
	{system.Solaris, "sunos"}, {system.Illumos, ""}, {system.AIX, ""}, {system.Plan9, ""}, {system.WASI, "wasi"},
	{system.Source, "src sources"},
}

// Architectures are the processors, under Go's names.
var Architectures = Vocabulary{
	{"amd64", "x8664 x64 intel64 em64t"},
	{"arm64", "aarch64 armv8 armv8a armv9 armv9a arm64e arm64v8 arm64v8a"},
	{"386", "i386 i486 i586 i686 x86 ia32 x8632 x32"},
	{"arm", "arm32 aarch32 armeabi"},
	{"riscv64", "riscv64gc rv64"}, {"riscv32", ""},
	{"ppc64le", "ppc64el powerpc64le powerpc64el"}, {"ppc64", "powerpc64"}, {"ppc", "powerpc"},
	{"s390x", ""}, {"loong64", "loongarch64"},
	{"mips", ""}, {"mipsle", "mipsel"}, {"mips64", ""}, {"mips64le", "mips64el"},
	{"sparc64", "sparcv9"}, {"wasm", "wasm32"},
	{Universal, "universal2"},
}

// Levels are the spellings that give an architecture and a variant at once.
var Levels = Vocabulary{
	{"arm/v5", "armv5 arm5 armv5l armv5te armv5tel armel"},
	{"arm/v6", "armv6 arm6 armv6l armv6h armv6hf armv6hl arm32v6"},
	{"arm/v7", "armv7 arm7 armv7l armv7a armv7h armv7hf armv7hl armhf arm32v7 armeabiv7a"},
	{"amd64/v2", "amd64v2 x8664v2"}, {"amd64/v3", "amd64v3 x8664v3"}, {"amd64/v4", "amd64v4 x8664v4"},
	{"amd64/", "amd64v1 x8664v1"},
}

// Libcs are the C runtimes; static means that none is needed.
var Libcs = Vocabulary{
	{libc.Glibc, "gnu gnueabi gnueabihf gnuabi64 manylinux"},
	{libc.Musl, "musleabi musleabihf muslabi64 musllinux alpine"},
	{libc.Static, ""}, {libc.MSVC, ""}, {libc.MinGW, "mingw32 mingw64 mingww64"}, {libc.GnuLLVM, ""},
}

// Classes are the kinds of release files.
var Classes = Vocabulary{{class.Archive, ""}, {class.Installer, ""}, {class.Volume, ""}, {class.Binary, ""}, {class.Other, ""}}

// hints are words that suggest a platform but yield to any that states one.
// Each name is os/arch.
var hints = Vocabulary{
	{
		"linux/",
		"ubuntu debian alpine centos rhel fedora opensuse archlinux glibc musl musleabi musleabihf gnueabi gnueabihf",
	},
	{"darwin/", "apple"},
	{"windows/", "msvc mingw gnullvm"},
	{"windows/amd64", "win64 windows64 mingw64 w64"},
	{"windows/386", "win32 windows32 mingw32 w32"},
	{"linux/amd64", "linux64 lin64"},
	{"linux/386", "linux32 lin32"},
	{"darwin/amd64", "mac64 macos64 osx64 darwin64 macosx64"},
	{"darwin/arm64", "applesilicon"},
	{"/amd64", "64bit 64bits intel"},
	{"/386", "32bit 32bits"},
}

// darwinWords mean an architecture only beside macOS.
var darwinWords = Vocabulary{{"arm64", "m1 m2 silicon"}, {Universal, "all fat"}}

// companions are the words for files that go with a build.
var companions = Vocabulary{
	{"debug symbols", "dbgsym debuginfo debugsource debugsymbols debugsyms symbols syms dsym dsyms pdb pdbs dbg debug"},
	{"documentation", "doc docs documentation apidocs javadoc html pdf manual manuals"},
	{"manual pages", "man manpage manpages"},
	{"completions", "completion completions autocomplete"},
	{"an SBOM", "sbom sboms spdx cdx cyclonedx"},
	{"licences", "licenses licences"},
}

// Find returns the value that word is a spelling of.
func (v Vocabulary) Find(word string) (string, bool) {
	word = spelling.Fold(word)
	for _, term := range v {
		if term.Name == word || slices.Contains(strings.Fields(term.Spellings), word) {
			return term.Name, true
		}
	}
	return "", false
}

// Spellings returns the values, and their other spellings.
func (v Vocabulary) Spellings() (names, others []string) {
	for _, term := range v {
		names = append(names, term.Name)
		others = append(others, strings.Fields(term.Spellings)...)
	}
	return names, others
}

// meaning is all that one word of a file name says.
type meaning struct {
	os, arch, variant, libc      string
	osHint, archHint, darwinArch string
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	add := func(v Vocabulary, withName bool, set func(m *meaning, name string)) {
		for _, term := range v {
			words := strings.Fields(term.Spellings)
			if withName {
				words = append(words, term.Name)
			}

			for _, word := range words {
				m := all[word]
				set(&m, term.Name)
				all[word] = m
			}
		}
	}

	add(Systems, true, func(m *meaning, name string) { m.os = name })
	add(Architectures, true, func(m *meaning, name string) { m.arch = name })
	add(Libcs, true, func(m *meaning, name string) { m.libc = name })
	add(Levels, false, func(m *meaning, name string) { m.arch, m.variant, _ = strings.Cut(name, "/") })
	add(hints, false, func(m *meaning, name string) { m.osHint, m.archHint, _ = strings.Cut(name, "/") })
	add(darwinWords, false, func(m *meaning, name string) { m.darwinArch = name })

	return all
}()
