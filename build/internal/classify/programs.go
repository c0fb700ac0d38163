package classify

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/system"
)

// programs lists what can be run on the file's platform. Libraries and foreign
// programs are left out.
func (r *inspectedFile) programs(own *libraryIndex) []Program {
	all := entryList(r.contents.Entries)
	compiled := all.where(isExecutable).prefer(r.runs)
	if !r.Stated.StatesPlatform() {
		compiled = compiled.where(r.runs)
	}

	scripts := all.where(func(e archive.Entry) bool { return e.Kind == program.Script })
	others := all.where(func(e archive.Entry) bool { return e.Kind == program.None })
	isCommand := r.commands(compiled, scripts)

	var programs []Program
	for _, e := range slices.Concat(compiled, scripts, others) {
		p := Program{
			Path:       e.Path,
			Name:       r.programName(e),
			Index:      e.Index,
			Size:       e.Size,
			Executable: e.Executable,
			Script:     e.Kind == program.Script,
			IsLink:     e.Real != "" && e.Real != e.Path,
			Command:    isCommand[e.Path],
		}
		if isExecutable(e) {
			p.Needs = own.needs(e)
		}
		if p.Name != "" {
			programs = append(programs, p)
		}
	}
	r.undecorate(programs)

	return programs
}

// commands are the programs at the top or in bin, or else all but samples. A
// script at the top beside them is more likely an installer than a command.
func (r *inspectedFile) commands(compiled, scripts entryList) map[string]bool {
	shipped := compiled.where(r.root.isShipped)
	commands := slices.Concat(shipped.where(r.root.isCommand), scripts.where(r.root.inBin))
	if len(commands) == 0 {
		commands = shipped
	}
	if len(commands) == 0 {
		commands = scripts.where(r.root.atTop)
	}

	paths := map[string]bool{}
	for _, e := range commands {
		paths[e.Path] = true
	}

	return paths
}

// programName returns what a program is called as a command, or "" if the system
// would not run it.
func (r *inspectedFile) programName(e archive.Entry) string {
	name := path.Base(e.Path)
	switch {
	case e.Path == "":
		return cmp.Or(r.Named.Command, r.project.Name, r.Name)
	case r.OS != system.Windows:
		return name
	case strings.EqualFold(path.Ext(name), ".exe"):
		return name[:len(name)-len(".exe")]
	}

	return ""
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
	if r.Class != class.Archive || r.OS == "" || r.OS == system.Windows || r.OS == system.Source {
		return
	}

	for _, p := range r.Contents.Programs {
		if !p.Executable && r.isInstalled(p) {
			r.report(finding.NoExecuteBit.New("%s has no execute bit, so it does not run once unpacked", p.Name).
				WithHint("run chmod +x on it before packing, and pack it with a tool that keeps modes"))
		}
	}
}

func (r *inspectedFile) isInstalled(p Program) bool {
	isNamed := func(bin string) bool { return path.Base(bin) == p.Name || path.Base(bin) == path.Base(p.Path) }
	if len(r.project.Bins) > 0 {
		return slices.ContainsFunc(r.project.Bins, isNamed)
	}

	// Beside a command that has the bit, a name with an extension is a library or a helper.
	runs := func(other Program) bool { return other.Command && other.Executable }

	return p.Command && (!strings.Contains(p.Name, ".") || !slices.ContainsFunc(r.Contents.Programs, runs))
}
