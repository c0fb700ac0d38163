package npm

import (
	"path"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
)

// renamedOnInstall lists the files of a tree that npm does not install under their own names. No setting
// in a package prevents that.
func renamedOnInstall(files []repack.File) (renamed []string) {
	for _, f := range files {
		if path.Base(f.Path) == ".gitignore" {
			renamed = append(renamed, strings.TrimPrefix(f.Path, treeFolder))
		}
	}

	return renamed
}

// warnOfRenamed names the files that a build's programs will not find.
func warnOfRenamed(out *format.Result, b pick.Build, renamed []string) {
	if len(renamed) == 0 {
		return
	}

	out.Report(finding.RenamedOnInstall.New("npm installs %s under the name .npmignore", finding.List(renamed)).
		WithHint(`give the file another name, or list this warning under "allow" if no program reads it`).
		For(b.Name))
}
