package winget

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

// dependsOnPath decides whether the programs' own folder goes on the PATH, and reports what the choice costs.
// Otherwise winget starts each program by a link, beside which it finds none of its files.
func dependsOnPath(out *format.Result, b pick.Build) bool {
	const hint = "put the commands into one folder, under the names that users type"

	if b.StandsAlone() {
		return false
	}

	lost := commandsThatNeedLinks(b)
	if len(lost) == 0 {
		return true
	}

	// Without its DLLs a program cannot start at all.
	if slices.ContainsFunc(b.Programs, loadsOwnDLL) {
		const problem = "its DLLs need their folder on the PATH, and winget then cannot offer the command %s"
		out.Report(finding.LostCommand.New(problem, finding.List(lost)).WithHint(hint).For(b.Name))

		return true
	}

	const problem = "winget can offer %s only by links, so its programs may not find the files beside them"
	out.Report(finding.LostData.New(problem, finding.List(lost)).WithHint(hint).For(b.Name))

	return false
}

func loadsOwnDLL(p build.Program) bool { return p.Needs != nil && len(p.Needs.Libraries) > 0 }

// commandsThatNeedLinks lists those that are lost with a folder on the PATH. winget then makes no links, so
// it cannot rename a command, and it adds only the first one's folder.
func commandsThatNeedLinks(b pick.Build) (names []string) {
	for _, p := range b.Programs {
		isElsewhere := path.Dir(p.Path) != path.Dir(b.Programs[0].Path)
		isRenamed := !strings.EqualFold(path.Base(p.Path), b.FileName(p))
		if isElsewhere || isRenamed {
			names = append(names, p.Name)
		}
	}

	return names
}
