package classify

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/trait"
)

// compiledExtensions are those of source code that does not run as it is.
var compiledExtensions = strings.Fields(".c .cc .cpp .cxx .m .mm .go .rs .zig .d .nim .hs .ml .java .kt .scala .cs .swift")

// dependencyLists name what an interpreter's package manager must fetch first.
var dependencyLists = []string{"package.json", "Gemfile", "composer.json", "requirements.txt", "Makefile.PL"}

// isLauncher reports whether an entry is a script for any system or for Windows.
func isLauncher(e archive.Entry) bool { return e.Kind == program.Script || isBatch(e) }

func isBatch(e archive.Entry) bool {
	return trait.IsBatch(e.Path) && !isNative(e) && member.Shell(e.Path) == ""
}

// runsAnywhere reports whether the archive shows that it is software for any system. Its launchers
// decide that, and not a native library that they may load.
func (r *inspectedFile) runsAnywhere() bool {
	saysOtherwise := r.isStated() || r.Named.OS != "" || r.Named.Arch != nil || r.Named.Companion != ""
	if saysOtherwise || r.needsBuilding() {
		return false
	}

	launchers := entryList(r.contents.Entries).where(isLauncher).where(r.root.isCommand).where(r.root.isShipped)
	hasJar := slices.ContainsFunc(r.contents.Census.Paths(member.Portable), trait.IsJar)
	if nativeCommands := r.native.where(isExecutable).where(r.root.isCommand); len(nativeCommands) > 0 {
		return hasJar && !r.bringsJavaForWindows() && standInForScripts(nativeCommands, launchers)
	}
	if hasJar && !r.bundlesProgram(launchers) {
		return len(launchers.where(r.root.inBin)) > 0 || len(launchers.where(r.isNamedAsProject)) > 0
	}

	// Source code has scripts too, so here one must be the project's own command.
	own := launchers.where(r.isNamedAsProject)
	if r.isPlainlyNamed() {
		own = own.where(r.root.inBin)
	}

	isShell := func(e archive.Entry) bool { return e.IsShell }
	isComplete := len(own.where(isShell)) > 0 || r.Named.Packaged == platform.SaysAny || !r.lacksDependencies()

	return len(own) > 0 && isComplete && len(r.native.where(isExecutable)) == 0
}

// standInForScripts reports whether some programs are only the launchers for Windows, as bin/hello.exe is beside the
// script bin/hello.
func standInForScripts(programs, launchers entryList) bool {
	isForWindows := func(e archive.Entry) bool { return e.OS == trait.Windows }
	hasScript := func(p archive.Entry) bool {
		return slices.ContainsFunc(launchers, func(e archive.Entry) bool { return e.Path == trait.CommandOf(p.Path) })
	}

	return len(programs.where(isForWindows)) == len(programs) && slices.ContainsFunc(programs, hasScript)
}

func (r *inspectedFile) bringsJavaForWindows() bool {
	return slices.ContainsFunc(r.native, func(e archive.Entry) bool { return path.Base(e.Path) == "java.exe" })
}

// bundlesProgram reports whether the archive brings its own runtime, or any other program that all of it depends on.
// Programs for several systems are helpers that it chooses among. So is one for Windows beside a launcher for Unix.
func (r *inspectedFile) bundlesProgram(launchers entryList) bool {
	programs := r.native.where(isExecutable)
	isForAnother := func(e archive.Entry) bool { return e.OS != programs[0].OS }
	if len(programs) == 0 || slices.ContainsFunc(programs, isForAnother) {
		return false
	}

	startsOnUnix := len(launchers.where(isBatch)) < len(launchers)
	isHelper := programs[0].OS == trait.Windows && startsOnUnix && !r.bringsJavaForWindows()

	return !isHelper
}

// needsBuilding reports whether the archive has a build script at its top, or code for a compiler.
func (r *inspectedFile) needsBuilding() bool {
	census := &r.contents.Census
	isCompiled := func(file string) bool {
		isOwn := !member.IsSample(r.root.below(file)) && !strings.Contains(file, "node_modules/")

		return isOwn && slices.Contains(compiledExtensions, path.Ext(file))
	}

	// Beside jars in lib, source code is an example or a template.
	hasLibraries := slices.ContainsFunc(census.Paths(member.Portable), func(file string) bool {
		return trait.IsJar(file) && strings.HasPrefix(r.root.below(file), "lib/")
	})

	hasCode := !hasLibraries && slices.ContainsFunc(census.Paths(member.Code), isCompiled)

	return hasCode || census.BuildScriptIn(r.root.folder) != ""
}

// lacksDependencies reports whether the archive lists dependencies at its top, and does not bring them.
func (r *inspectedFile) lacksDependencies() bool {
	files := r.contents.Census.Paths(member.Data, member.Docs, member.Code, member.Web)
	isList := func(file string) bool { return slices.Contains(dependencyLists, r.root.below(file)) }
	isBrought := func(file string) bool {
		top, _, _ := strings.Cut(r.root.below(file), "/")

		return top == "node_modules" || top == "vendor"
	}

	return slices.ContainsFunc(files, isList) && !slices.ContainsFunc(files, isBrought)
}

// isNamedAsProject reports whether a program has the project's name, or one of that name's words.
func (r *inspectedFile) isNamedAsProject(e archive.Entry) bool {
	command := strings.ToLower(strings.TrimSuffix(trait.CommandOf(path.Base(e.Path)), ".sh"))
	project := strings.ToLower(cmp.Or(r.project.Name, r.Named.Command))

	return command == project || slices.Contains(strings.Split(project, "-"), command)
}
