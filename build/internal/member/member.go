// Package member tells what the members of an archive are for.
//
// Start at [RoleOf]. A [Census] counts the roles in one archive.
package member

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/program"
)

// Role is what a member is for.
type Role int

// The roles. Those before Code accompany a program, which runs without them.
const (
	Boilerplate Role = iota // what any archive has, such as a licence or a checksum
	Docs
	Manual
	Completion
	Symbols
	SBOM

	Code
	BuildScript // such as a Makefile
	Web         // code in a project, but decoration in documentation
	Archive
	Installer
	Portable // a script, bytecode or a static library
	Native
	Data

	roles
)

var byExtension = byWord(map[Role]string{
	Boilerplate: "sha1 sha256 sha512 md5 sig asc minisig",
	Docs:        "md markdown txt rst adoc html htm pdf epub chm info rtf",
	Completion:  "bash-completion",
	Symbols:     "pdb debug dbg dwp dwo sym",
	SBOM:        "spdx cdx sbom",
	Code: "c cc cpp cxx m mm s asm go rs zig d nim hs ml java kt scala cs fs swift py rb pl pm lua php r jl ex erl " +
		"f f90 pas adb ts tsx qml tex sty cls dtx ins mf",
	Web:       "js mjs cjs css map png svg jpg jpeg gif ico woff woff2 ttf eot inv",
	Archive:   "zip tar tgz txz tzst tbz tbz2 7z",
	Installer: "msi msix appx pkg dmg deb rpm",
	Portable:  "jar war class wasm dll a lib pyc pyz phar bat cmd ps1 sh",
})

var byName = byWord(map[Role]string{
	BuildScript: "makefile gnumakefile makefile.in makefile.am configure configure.ac cmakelists.txt meson.build go.mod " +
		"cargo.toml pom.xml build.gradle build.gradle.kts build.zig setup.py pyproject.toml build.lua module.bazel",
	SBOM: "bom.json bom.xml",
})

func byWord(words map[Role]string) map[string]Role {
	all := map[string]Role{}
	for role, list := range words {
		for word := range strings.FieldsSeq(list) {
			all[word] = role
		}
	}

	return all
}

var byKind = map[program.Kind]Role{
	program.Library:    Native,
	program.Executable: Native,
	program.Symbols:    Symbols,
	program.Installer:  Installer,
}

var (
	boilerplateNames = strings.Fields("readme licen unlicense copying copyright notice authors contributors " +
		"changelog changes news thanks third-party third_party thirdparty patents sha256sums checksums")
	completionFolders = strings.Fields("completion completions autocomplete complete bash-completion " +
		"bash_completion.d site-functions vendor-completions vendor_completions.d")

	manualName = regexp.MustCompile(`^[^.].*[^.\d]\.[1-9][a-z]{0,3}(\.gz)?$`)
	sbomName   = regexp.MustCompile(`(^|[-_.])(spdx|cdx|cyclonedx|sbom|syft)([-_.].*)?\.(json|xml|ya?ml|rdf)$`)
)

// RoleOf judges a member by its path and by what its content is.
func RoleOf(file string, kind program.Kind) Role {
	if role, known := byKind[kind]; known {
		return role
	}

	folder, name := path.Split(strings.ToLower(file))
	if role, known := byName[name]; known {
		return role
	}

	role, known := byExtension[strings.TrimPrefix(path.Ext(name), ".")]
	startsName := func(start string) bool { return strings.HasPrefix(name, start) }
	switch {
	case strings.Contains(folder, ".dsym/"):
		return Symbols
	case role != Code && slices.ContainsFunc(boilerplateNames, startsName):
		return Boilerplate
	case role != Code && Shell(file) != "":
		return Completion
	case !known && kind == program.None && manualName.MatchString(name) && !strings.Contains(name, ".so."):
		return Manual
	case !known && sbomName.MatchString(name):
		return SBOM
	case inFolder(folder, docFolders...) && role != Archive:
		return Docs
	case known:
		return role
	case strings.Contains(name, ".tar."):
		return Archive
	case kind == program.Script:
		return Portable
	}

	return Data
}

var docFolders = []string{"doc", "docs", "man", "licenses"}

// dataExtensions are those that a program may read, even where the name is that of a licence.
var dataExtensions = strings.Fields(".json .yaml .yml .toml .xml .csv .db .dat .bin .ini .conf")

// IsInItsPlace reports whether a file lies where those of its role belong. Elsewhere a program may
// well read it. The path starts below the folders that wrap the archive.
func IsInItsPlace(file string, role Role) bool {
	folder, name := path.Split(strings.ToLower(file))
	isAtTop := folder == ""

	switch role {
	case Docs:
		return inFolder(folder, docFolders...) || (isAtTop && path.Ext(name) != ".txt")
	case Boilerplate:
		return inFolder(folder, docFolders...) || (isAtTop && !slices.Contains(dataExtensions, path.Ext(name)))
	case Manual:
		return isAtTop || inFolder(folder, docFolders...) || inFolder(folder, "manpages", "man1")
	case Completion:
		return isAtTop || inFolder(folder, completionFolders...) || inFolder(folder, docFolders...)
	}

	return isAtTop
}

func inFolder(folder string, names ...string) bool {
	for part := range strings.SplitSeq(folder, "/") {
		if slices.Contains(names, part) {
			return true
		}
	}

	return false
}

// OtherShell stands for any shell but bash, zsh and fish.
const OtherShell = "other shell"

// Shell names the shell that a file of completions is for. It returns "" for any other file.
func Shell(file string) string {
	folder, name := path.Split(strings.ToLower(file))
	extension := path.Ext(name)
	gathered := inFolder(folder, completionFolders...) || strings.Contains(name, "complet")

	switch {
	case extension == ".fish", extension == ".zsh", extension == ".bash":
		return extension[1:]
	case extension == ".bash-completion":
		return "bash"
	case !gathered:
		return ""
	case extension == ".ps1", extension == ".elv", extension == ".nu":
		return OtherShell
	case extension != "" && extension != ".sh":
		return ""
	case strings.HasPrefix(name, "_"), strings.Contains(folder+name, "zsh"):
		return "zsh"
	case strings.Contains(folder+name, "bash"):
		return "bash"
	}

	return OtherShell
}
