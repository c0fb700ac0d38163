package platform

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/trait"
)

// Name is what a file's name says. A field is empty when the name does not
// say, or contradicts itself.
type Name struct {
	Class string
	// Packing is tar, zip, a compression (gz, xz, zst, bz2), "tar." and a
	// compression, or empty for a file that cannot or need not be unpacked.
	Packing  string
	OS       string
	Arch     []string
	ArchHint bool // Arch is only suggested, as by "win32", and yields to the contents
	// Bits is 32 or 64 where the words that suggest Arch mean that width. "win32"
	// does not, since it is also the system's name.
	Bits      int
	Libc      string
	Variant   string
	SoftFloat bool
	MacOSMin  string
	// Plain means that nothing stands beside the project's name and version.
	Plain bool
	// Companion is what a word of the name makes the file, such as "documentation".
	// Unless CompanionSure, the word may also be part of a program's name.
	Companion     string
	CompanionSure bool
	// Words are those that are not the project's name, its version, a platform or packaging.
	Words []string
	// Packaged is what a word says of how the file is used: [SaysPortable], [SaysSetup] or [SaysAny].
	Packaged string
	// Command is what a bare program would be called once installed.
	Command string
}

// Parse reads a file name. project and version may be empty.
func Parse(file, project, version string) Name {
	stem, end := splitEnding(lower(file))
	words := tokenize(stem, project, version)
	if !slices.ContainsFunc(words, func(t token) bool { return t.role == versionWord }) {
		if own := Version(file, project); own != "" {
			words = tokenize(stem, project, own)
		}
	}
	n := Name{Class: end.class, Packing: end.packing, Command: command(file[:len(stem)], words)}
	n.readSystem(words, end)
	n.readArch(words)
	n.readLibc(words)
	n.readCompanion(words)
	n.readOtherWords(words)
	if n.OS == trait.MacOS {
		n.readMacOS(stem, words)
	}

	// Without the project's name, all that precedes the version is taken for it.
	rest := words
	if i := slices.IndexFunc(words, func(t token) bool { return t.role == versionWord }); i >= 0 && project == "" {
		rest = words[i:]
	}
	n.Plain = !slices.ContainsFunc(rest, func(t token) bool { return t.role < projectWord && t.os != trait.Source })

	switch {
	case end.os == trait.Windows && has(words, "setup", "installer"),
		end.os == trait.Windows && strings.HasSuffix(stem, "setup"):
		n.Class = trait.Installer
	case n.Class == "" && ((n.OS != "" && n.OS != trait.Source) || n.Arch != nil):
		n.Class = trait.Binary
	case n.Class == "":
		n.Class = trait.Other
	}
	if n.OS == trait.Source && n.Class != trait.Archive {
		n.OS = ""
	}
	return n
}

func has(words []token, texts ...string) bool {
	return slices.ContainsFunc(words, func(t token) bool {
		return t.role < projectWord && slices.Contains(texts, t.text)
	})
}

func command(stem string, words []token) string {
	for i, t := range words {
		if i > 0 && (t.role == platformWord || t.role == versionWord) {
			if words[0].role == platformWord {
				return ""
			}
			return stem[:words[i-1].end]
		}
	}
	return stem
}

// values lists the distinct non-empty values of a field.
func values(words []token, field func(token) string) []string {
	var all []string
	for _, t := range words {
		if v := field(t); v != "" && !slices.Contains(all, v) {
			all = append(all, v)
		}
	}
	return all
}

// narrow settles rival values, as in "win-tool-1.0-linux-x64": those after
// the version count, and then those next to a word of the other kind.
func narrow(words []token, field, other func(token) string) []string {
	all := values(words, field)
	if i := slices.IndexFunc(words, func(t token) bool { return t.role == versionWord }); len(all) > 1 && i >= 0 {
		if after := values(words[i:], field); len(after) > 0 {
			words = words[i:]
			all = after
		}
	}

	if len(all) < 2 {
		return all
	}

	var paired []token
	for i, t := range words {
		beside := slices.Concat(words[max(0, i-1):i], words[i+1:min(len(words), i+2)])
		if field(t) == "" {
			continue
		}
		if slices.ContainsFunc(values(beside, field), func(v string) bool { return v != field(t) }) {
			return all // a list, as in "linux-macos-x64"
		}
		if len(values(beside, other)) > 0 {
			paired = append(paired, t)
		}
	}

	if len(paired) == 0 {
		return all
	}

	return values(paired, field)
}

func only(all []string) string {
	if len(all) == 1 {
		return all[0]
	}
	return ""
}

func systemOf(t token) string {
	if t.os == trait.Source {
		return ""
	}
	return t.os
}

func archOf(t token) string { return t.arch }

func (n *Name) readSystem(words []token, end ending) {
	stated := narrow(words, systemOf, archOf)
	if slices.Contains(stated, trait.Android) { // Rust says linux-android
		stated = slices.DeleteFunc(stated, func(os string) bool { return os == trait.Linux })
	}

	switch {
	case len(stated) > 1 && slices.Contains(stated, end.os):
		n.OS = end.os
	case len(stated) > 0:
		n.OS = only(stated)
	case has(words, "src", "source", "sources") && len(values(words, archOf)) == 0:
		n.OS = trait.Source
	default:
		n.OS = cmp.Or(end.os, only(values(words, func(t token) string { return t.osHint })))
	}
}

func (n *Name) readArch(words []token) {
	darwin := n.OS == trait.MacOS
	stated := narrow(words, func(t token) string {
		switch {
		case t.arch == Universal && !darwin:
			return ""
		case t.text == "arm" && darwin: // macOS never ran on 32-bit Arm
			return "arm64"
		}
		return t.arch
	}, systemOf)

	slices.Sort(stated)
	wide := has(words, "64bit", "64bits")
	switch {
	case slices.Equal(stated, []string{"arm", "arm64"}) && has(words, "arm"), only(stated) == "arm" && wide:
		stated = []string{"arm64"}
	case only(stated) == "386" && has(words, "x86") && wide:
		stated = []string{"amd64"}
	case darwin && (slices.Contains(stated, Universal) || slices.Equal(stated, []string{"amd64", "arm64"})):
		stated = []string{Universal}
	case len(stated) == 0 && darwin:
		stated = values(words, func(t token) string { return t.darwinArch })
	}

	if len(stated) == 0 {
		stated = values(words, func(t token) string { return t.archHint })
		n.ArchHint = true
		if has(words, "32bit", "32bits") {
			stated = []string{"386"}
		} else if wide {
			stated = []string{"amd64"}
		}
	}

	arch := only(stated)
	n.Arch = Expand(arch)
	if n.ArchHint && !has(words, "win32", "w32", "mingw32", "w64", "intel") {
		n.Bits = map[string]int{"386": 32, "amd64": 64}[arch]
	}
	if arch == "386" && darwin && has(words, "x86") { // on macOS this mostly means Intel
		n.Arch = nil
	}

	n.Variant = only(values(words, func(t token) string {
		if t.arch != arch {
			return ""
		}
		return t.variant
	}))

	if arch == "arm" {
		n.SoftFloat = has(words, "gnueabi", "musleabi", "armel") || n.Variant == "v5"
		if has(words, "gnueabi", "musleabi", "gnueabihf", "musleabihf") { // Rust's plain "arm" is v6
			n.Variant = cmp.Or(n.Variant, "v6")
		}
	}
}

// Expand lists the architectures that arch stands for.
func Expand(arch string) []string {
	switch arch {
	case "":
		return nil
	case Universal:
		return []string{"amd64", "arm64"}
	}
	return []string{arch}
}

func (n *Name) readLibc(words []token) {
	libcs := values(words, func(t token) string { return t.libc })
	order := map[string][]string{
		trait.Linux:   {trait.Musl, trait.Glibc, trait.Static},
		"":            {trait.Musl, trait.Static},
		trait.Windows: {trait.GnuLLVM, trait.MinGW, trait.Glibc, trait.MSVC},
	}[n.OS]

	if i := slices.IndexFunc(order, func(name string) bool { return slices.Contains(libcs, name) }); i >= 0 {
		n.Libc = LibcOn(n.OS, order[i])
	}
}

func (n *Name) readCompanion(words []token) {
	afterName := n.OS == "" && n.Arch == nil
	for i, t := range words {
		afterName = afterName || t.role == versionWord || t.role == platformWord

		kind, ok := companions.Find(t.text)
		if !ok || t.role != unknownWord {
			continue
		}

		n.Companion = kind

		isSureAnywhere := slices.Contains([]string{"dbgsym", "debuginfo", "debugsource"}, t.text)
		mayBeDebugBuild := t.text == "debug" || t.text == "dbg"
		followsName := afterName && i > 0
		if isSureAnywhere || (followsName && !mayBeDebugBuild) {
			n.CompanionSure = true
		}
	}
}

// Undecorated returns a program's name without its platform, as "hello" for
// "hello-linux-amd64", and what the rest says. The name is empty if the rest is
// more than a platform and a version.
func Undecorated(name, project, version string) (string, Name) {
	n := Parse(name, project, version)
	if n.Command == name || !strings.HasPrefix(name, n.Command) || (n.OS == "" && n.Arch == nil) {
		return "", n
	}

	isOther := func(t token) bool {
		isVendor := slices.Contains([]string{"unknown", "pc"}, t.text)
		return t.start >= len(n.Command) && t.role == unknownWord && !isVendor
	}
	if slices.ContainsFunc(tokenize(lower(name), project, version), isOther) {
		return "", n
	}

	return n.Command, n
}

// LibcOn settles the word "gnu", which on Windows means MinGW.
func LibcOn(os, name string) string {
	if os == trait.Windows && name == trait.Glibc {
		return trait.MinGW
	}
	return name
}

var macOSRelease = regexp.MustCompile(`^(?:[-_]?(10[._]\d{1,2})|([12]\d(?:\.\d)?))(?:$|[-_]|\.\D)`)

// readMacOS reads the release in "macos10.13", which also tells this build
// from one for current systems.
func (n *Name) readMacOS(stem string, words []token) {
	for i, t := range words[:max(0, len(words)-1)] {
		if t.os != trait.MacOS || t.text == "darwin" || words[i+1].role != unknownWord {
			continue
		}
		if m := macOSRelease.FindStringSubmatch(stem[t.end:]); m != nil {
			release := strings.ReplaceAll(m[1]+m[2], "_", ".")
			n.Variant = release
			n.MacOSMin = release
			if !strings.Contains(release, ".") {
				n.MacOSMin += ".0"
			}
		}
	}
}
