// Package platform reads platforms, classes and versions from file names.
//
// Start at [Parse]. words.go has the vocabulary, and tokens.go splits a name into
// words.
package platform

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// Universal is the architecture of a macOS build for both amd64 and arm64.
const Universal = "universal"

// Term is a value with its other spellings.
type Term struct {
	Name      string
	Spellings string // separated by spaces, folded as by text.Fold
}

// Vocabulary is all values of one kind.
type Vocabulary []Term

// Systems are the operating systems, under Go's names.
var Systems = Vocabulary{
	{Name: trait.Linux, Spellings: "gnulinux manylinux musllinux lin lnx"},
	{Name: trait.MacOS, Spellings: "macos macosx osx mac macintosh"},
	{Name: trait.Windows, Spellings: "win win32 win64 windowsnt winnt mswin mswindows"},
	{Name: trait.FreeBSD},
	{Name: trait.NetBSD},
	{Name: trait.OpenBSD},
	{Name: trait.DragonFly, Spellings: "dragonflybsd"},
	{Name: trait.Android, Spellings: "androideabi"}, {Name: trait.IOS, Spellings: "iphoneos"},
	{Name: trait.Solaris, Spellings: "sunos"},
	{Name: trait.Illumos},
	{Name: trait.AIX},
	{Name: trait.Plan9},
	{Name: trait.WASI, Spellings: "wasi"},
	{Name: trait.Source, Spellings: "src sources"},
}

// Architectures are the processors, under Go's names.
var Architectures = Vocabulary{
	{Name: "amd64", Spellings: "x8664 x64 intel64 em64t"},
	{Name: "arm64", Spellings: "aarch64 armv8 armv8a armv9 armv9a arm64e arm64v8 arm64v8a"},
	{Name: "386", Spellings: "i386 i486 i586 i686 x86 ia32 x8632 x32"},
	{Name: "arm", Spellings: "arm32 aarch32 armeabi"},
	{Name: "riscv64", Spellings: "riscv64gc rv64"}, {Name: "riscv32"},
	{Name: "ppc64le", Spellings: "ppc64el powerpc64le powerpc64el"},
	{Name: "ppc64", Spellings: "powerpc64"},
	{Name: "ppc", Spellings: "powerpc"},
	{Name: "s390x"}, {Name: "loong64", Spellings: "loongarch64"},
	{Name: "mips"}, {Name: "mipsle", Spellings: "mipsel"}, {Name: "mips64"}, {Name: "mips64le", Spellings: "mips64el"},
	{Name: "sparc64", Spellings: "sparcv9"}, {Name: "wasm", Spellings: "wasm32"},
	{Name: Universal, Spellings: "universal2"},
}

// Levels are the spellings that give an architecture and a variant at once.
var Levels = Vocabulary{
	{Name: "arm/v5", Spellings: "armv5 arm5 armv5l armv5te armv5tel armel"},
	{Name: "arm/v6", Spellings: "armv6 arm6 armv6l armv6h armv6hf armv6hl arm32v6"},
	{Name: "arm/v7", Spellings: "armv7 arm7 armv7l armv7a armv7h armv7hf armv7hl armhf arm32v7 armeabiv7a"},
	{Name: "amd64/v2", Spellings: "amd64v2 x8664v2"},
	{Name: "amd64/v3", Spellings: "amd64v3 x8664v3"},
	{Name: "amd64/v4", Spellings: "amd64v4 x8664v4"},
	{Name: "amd64/", Spellings: "amd64v1 x8664v1"},
}

// Libcs are the C runtimes; static means that none is needed.
var Libcs = Vocabulary{
	{Name: trait.Glibc, Spellings: "gnu gnueabi gnueabihf gnuabi64 manylinux"},
	{Name: trait.Musl, Spellings: "musleabi musleabihf muslabi64 musllinux alpine"},
	{Name: trait.Static},
	{Name: trait.MSVC},
	{Name: trait.MinGW, Spellings: "mingw32 mingw64 mingww64"},
	{Name: trait.GnuLLVM},
}

// Classes are the kinds of release files.
var Classes = Vocabulary{
	{Name: trait.Archive},
	{Name: trait.Installer},
	{Name: trait.Volume},
	{Name: trait.Binary},
	{Name: trait.Other},
}

// hints are words that suggest a platform but yield to any that states one.
// Each name is os/arch.
var hints = Vocabulary{
	{
		Name: "linux/",
		Spellings: "ubuntu debian alpine centos rhel fedora opensuse archlinux " +
			"glibc musl musleabi musleabihf gnueabi gnueabihf",
	},
	{Name: "darwin/", Spellings: "apple"},
	{Name: "windows/", Spellings: "msvc mingw gnullvm"},
	{Name: "windows/amd64", Spellings: "win64 windows64 mingw64 w64"},
	{Name: "windows/386", Spellings: "win32 windows32 mingw32 w32"},
	{Name: "linux/amd64", Spellings: "linux64 lin64"},
	{Name: "linux/386", Spellings: "linux32 lin32"},
	{Name: "darwin/amd64", Spellings: "mac64 macos64 osx64 darwin64 macosx64"},
	{Name: "darwin/arm64", Spellings: "applesilicon"},
	{Name: "/amd64", Spellings: "64bit 64bits intel"},
	{Name: "/386", Spellings: "32bit 32bits"},
}

// darwinWords mean an architecture only beside macOS.
var darwinWords = Vocabulary{{Name: "arm64", Spellings: "m1 m2 silicon"}, {Name: Universal, Spellings: "all fat"}}

// companions are the words for files that go with a build.
var companions = Vocabulary{
	{
		Name:      "debug symbols",
		Spellings: "dbgsym debuginfo debugsource debugsymbols debugsyms symbols syms dsym dsyms pdb pdbs dbg debug",
	},
	{Name: "documentation", Spellings: "doc docs documentation apidocs javadoc html pdf manual manuals"},
	{Name: "manual pages", Spellings: "man manpage manpages"},
	{Name: "completions", Spellings: "completion completions autocomplete"},
	{Name: "an SBOM", Spellings: "sbom sboms spdx cdx cyclonedx"},
	{Name: "licences", Spellings: "licenses licences"},
}

// Find returns the value that word is a spelling of.
func (v Vocabulary) Find(word string) (string, bool) {
	word = text.Fold(word)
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
