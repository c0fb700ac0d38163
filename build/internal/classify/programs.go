package classify

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// mostLaunchers bounds the work on an archive that is full of scripts.
const mostLaunchers = 1000

// programs lists what can be run on the file's platform. Libraries and foreign
// programs are left out.
func (r *inspectedFile) programs(own *libraryIndex) []Program {
	all := entryList(r.contents.Entries)
	if r.contents.Bare && r.OS == trait.AnySystem {
		only := Program{Name: r.programName(archive.Entry{}), Size: r.Size, Script: true, Command: true}
		only.HasCRLF = len(all) > 0 && all[0].HasCRLF

		return []Program{only}
	}

	compiled := all.where(isExecutable).prefer(r.runs)
	switch {
	case r.OS == trait.AnySystem:
		compiled = compiled.where(func(e archive.Entry) bool { return e.OS == trait.Windows })
	case !r.Stated.StatesPlatform():
		compiled = compiled.where(r.runs)
	}

	scripts := all.where(isLauncher)
	others := all.where(func(e archive.Entry) bool { return e.Kind == program.None && e.Executable && !isBatch(e) })
	isCommand := r.commands(compiled, scripts)

	var programs []Program
	for _, e := range slices.Concat(compiled, scripts, others) {
		p := Program{
			Path:       e.Path,
			Name:       r.programName(e),
			Target:     e.Real,
			Index:      e.Index,
			Size:       e.Size,
			Executable: e.Executable,
			Script:     isLauncher(e),
			IsLink:     e.Real != "" && e.Real != e.Path,
			Command:    isCommand[e.Path],
			HasCRLF:    e.HasCRLF,
		}
		if isExecutable(e) {
			p.Needs = own.needs(e)
		}
		if p.Script && len(scripts) <= mostLaunchers {
			p.Launches = r.launched(e, compiled)
		}
		if p.Name != "" {
			programs = append(programs, p)
		}
	}

	r.undecorate(programs)

	return programs
}

// commands returns the paths of what users run: the programs at the top or in bin, and the scripts in bin.
// Scripts at the top are often installers, so beside those one counts only if it is the project's own.
func (r *inspectedFile) commands(compiled, scripts entryList) map[string]bool {
	runsHere := func(e archive.Entry) bool { return r.programName(e) != "" }
	shipped := compiled.where(r.root.isShipped).where(r.isOwnOrNotVendored)
	atTop := scripts.where(r.root.atTop).where(runsHere)

	commands := slices.Concat(shipped.where(r.root.isCommand), scripts.where(r.root.inBin).where(runsHere))
	if len(commands) == 0 && r.OS != trait.AnySystem && len(atTop.where(r.hasProjectsName)) == 0 {
		commands = r.launchersOrPrograms(atTop, shipped)
	}

	isTaken := map[string]bool{}
	for _, e := range commands {
		isTaken[strings.ToLower(r.programName(e))] = true
	}

	hasTwin := twinsAmong(scripts.where(r.root.atTop))
	commands = append(commands, atTop.where(func(e archive.Entry) bool {
		isWanted := r.hasProjectsName(e) || (r.OS == trait.Windows && hasTwin(e))

		return isWanted && !isTaken[strings.ToLower(r.programName(e))]
	})...)
	if len(commands) == 0 {
		commands = atTop
	}

	paths := map[string]bool{}
	for _, e := range commands.prefer(r.ownProgramTest(commands)) {
		paths[e.Path] = !r.wouldHideSystemCommand(e)
		if !paths[e.Path] && len(r.project.Bins) == 0 {
			const note = "%s is no command, since it would hide the system's %s"
			r.report(finding.LeftOut.New(note, e.Path, r.programName(e)).
				WithHint(`to install it all the same, list the commands in "bins"`))
		}
	}

	return paths
}

var vendorFolder = regexp.MustCompile(`(?i)(^|/)(vendor|node_modules|third[-_]?party)/`)

// isOwnOrNotVendored is false for another project's program that has only come along.
func (r *inspectedFile) isOwnOrNotVendored(e archive.Entry) bool {
	return !vendorFolder.MatchString(r.root.below(e.Path)) || r.isNamedAsProject(e)
}

// systemCommands are those after which projects like to name a script.
var systemCommands = strings.Fields("shutdown reboot halt poweroff install test env kill")

// wouldHideSystemCommand reports whether a script such as shutdown.sh would, once it has lost its extension.
func (r *inspectedFile) wouldHideSystemCommand(e archive.Entry) bool {
	name := r.programName(e)
	losesExtension := isLauncher(e) && name != path.Base(e.Path)

	return losesExtension && slices.Contains(systemCommands, name) && !r.hasProjectsName(e)
}

// choreName matches a script that sets software up, builds it or tests it.
var choreName = regexp.MustCompile(`(?i)(^|[-_.])((pre|post|un)?install(er)?|setup|configure|bootstrap|build|update|` +
	`upgrade|tests?|check|bench(mark)?)($|[-_.])`)

// launchersOrPrograms chooses between the scripts at the top and the programs in other folders than bin. A launcher
// beats those, unless one of them has the project's name.
func (r *inspectedFile) launchersOrPrograms(atTop, below entryList) entryList {
	launchers := atTop.where(func(e archive.Entry) bool { return r.launchesAny(e, below) })
	if len(launchers) == 0 || slices.ContainsFunc(below, r.hasProjectsName) {
		return below.where(r.ownProgramTest(below))
	}

	return launchers.prefer(r.isNamedAsProject)
}

// launchesAny reports whether a script is there to start one of some programs. It names one, and passes its arguments
// on. It need not show that if its whole name is a word of the project's.
func (r *inspectedFile) launchesAny(script archive.Entry, programs entryList) bool {
	name := path.Base(script.Path)
	if r.isNamedAsProject(script) && !strings.HasSuffix(name, ".sh") {
		return true
	}

	namesOne := slices.ContainsFunc(programs, func(p archive.Entry) bool { return mentions(script, p.Path) })

	return namesOne && script.Script.PassesArguments && !choreName.MatchString(name)
}

// mentions reports whether a script has a path that ends in a member's name. It may leave .exe out.
func mentions(script archive.Entry, member string) bool {
	name := path.Base(member)
	named := script.Script.FileNames

	return slices.Contains(named, name) || slices.Contains(named, trait.CommandOf(name))
}

// launched lists the members that a script names, among the compiled programs and the code beside them. A script
// that passes its arguments on may find its jars by a pattern, so the first jar counts too.
func (r *inspectedFile) launched(script archive.Entry, compiled entryList) (members []string) {
	if len(script.Script.FileNames) == 0 && !script.Script.PassesArguments {
		return nil
	}

	code := r.contents.Census.Paths(member.Code, member.Web, member.Portable)
	for _, e := range compiled {
		code = append(code, e.Path)
	}

	for _, file := range code {
		if file != script.Path && mentions(script, file) && !member.IsSample(r.root.below(file)) {
			members = append(members, file)
		}
	}
	if i := slices.IndexFunc(code, trait.IsJar); i >= 0 && members == nil && script.Script.PassesArguments {
		return code[i : i+1]
	}

	return members
}

// hasProjectsName reports whether a program has just the project's name. An extension such as .sh or
// .bash makes a script an installer or a completion, unless the file runs anywhere.
func (r *inspectedFile) hasProjectsName(e archive.Entry) bool {
	return strings.EqualFold(r.programName(e), r.project.Name)
}

// twinsAmong returns a function that reports whether a script for Windows has one of the same name
// for other systems. Package managers write such pairs for commands.
func twinsAmong(scripts entryList) func(archive.Entry) bool {
	isThere := map[string]bool{}
	for _, e := range scripts {
		isThere[e.Path] = true
	}

	return func(e archive.Entry) bool { return isBatch(e) && isThere[trait.CommandOf(e.Path)] }
}

// programName returns what a program is called as a command, or "" if the system
// would not run it.
func (r *inspectedFile) programName(e archive.Entry) string {
	name := path.Base(e.Path)
	runsOnWindows := r.OS == trait.Windows || r.OS == trait.AnySystem

	switch {
	case e.Path == "":
		return cmp.Or(r.Named.Command, r.project.Name, r.Name)
	case runsOnWindows && trait.IsForWindows(name):
		return trait.CommandOf(name)
	case r.OS == trait.Windows, isBatch(e) && e.Kind != program.Script:
		return ""
	case r.OS == trait.AnySystem:
		return strings.TrimSuffix(name, ".sh")
	}

	return name
}

// undecorate takes the file's own platform out of its commands' names. Where
// several differ only in that, as qemu-arm and qemu-x86_64, it is their subject.
func (r *inspectedFile) undecorate(programs []Program) {
	short := map[int]string{}
	uses := map[string]int{}
	for i, p := range programs {
		if !p.Command || p.Path == "" {
			continue
		}

		name, rest := platform.Undecorated(p.Name, r.project.Name, r.project.Version)
		uses[cmp.Or(name, p.Name)]++

		sameArch := rest.Arch == nil || slices.Equal(rest.Arch, r.Arch) || slices.Equal(rest.Arch, r.Named.Arch)
		agrees := (rest.OS == "" || rest.OS == r.OS) && sameArch
		isSure := (rest.OS != "" && rest.Arch != nil) || strings.EqualFold(name, r.project.Name)
		if name != "" && agrees && isSure {
			short[i] = name
		}
	}

	for i, name := range short {
		if uses[name] == 1 {
			programs[i].Name = name
		}
	}
}

func (r *inspectedFile) checkExecuteBits() {
	if r.Class != trait.Archive || slices.Contains([]string{"", trait.Windows, trait.Source, trait.AnySystem}, r.OS) {
		return
	}

	isInstalled := r.installedPrograms()
	for _, p := range r.Contents.Programs {
		if !p.Executable && isInstalled(p) {
			r.report(finding.NoExecuteBit.New("%s has no execute bit, so it does not run once unpacked", p.Name).
				WithHint("run chmod +x on it before packing, and pack it with a tool that keeps modes"))
		}
	}
}

// installedPrograms returns a function that reports whether a channel would install a program.
func (r *inspectedFile) installedPrograms() func(Program) bool {
	isListed := map[string]bool{}
	for _, bin := range r.project.Bins {
		isListed[path.Base(bin)] = true
	}
	if len(isListed) > 0 {
		return func(p Program) bool { return isListed[p.Name] || isListed[path.Base(p.Path)] }
	}

	// Beside a command that has the execute bit, a name with an extension is a library or a helper.
	anyRuns := slices.ContainsFunc(r.Contents.Programs, func(p Program) bool { return p.Command && p.Executable })

	return func(p Program) bool { return p.Command && (!strings.Contains(p.Name, ".") || !anyRuns) }
}
