package build

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/program"
)

// programs leaves out libraries and foreign programs. Commands are the
// programs at the top or in bin, or else all but samples; a script at the top
// beside them is more likely an installer than a command.
func (f *File) programs(all entries, tree layout) []Program {
	compiled := all.where(isExecutable).prefer(f.runs)
	if !f.stated.statesPlatform() {
		compiled = compiled.where(f.runs)
	}
	shipped := compiled.where(func(e archive.Entry) bool { return !archive.IsSample(tree.below(e)) })
	scripts := all.where(func(e archive.Entry) bool { return e.Kind == program.Script })
	commands := slices.Concat(shipped.where(tree.isCommand), scripts.where(tree.inBin))
	if len(commands) == 0 {
		commands = shipped
	}
	if len(commands) == 0 {
		commands = scripts.where(tree.atTop)
	}
	isCommand := map[string]bool{}
	for _, e := range commands {
		isCommand[e.Path] = true
	}

	var programs []Program
	for _, e := range slices.Concat(compiled, scripts, all.where(func(e archive.Entry) bool {
		return e.Kind == program.None
	})) {
		name := path.Base(e.Path)
		if e.Path == "" {
			name = f.command
		} else if f.OS == "windows" {
			if !strings.EqualFold(path.Ext(name), ".exe") {
				continue
			}
			name = name[:len(name)-len(".exe")]
		}

		programs = append(programs, Program{
			Path:       e.Path,
			Name:       name,
			Index:      e.Index,
			Size:       e.Size,
			Executable: e.Executable,
			Script:     e.Kind == program.Script,
			Command:    isCommand[e.Path],
		})
	}
	return programs
}
