package project

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// notePortable is for a release without any build. If a file may be software that runs as it is, the note says how to
// state that. Otherwise it is nil.
func notePortable(files []build.File) *finding.Finding {
	isBuild := func(f build.File) bool { return f.OS != "" && f.OS != trait.Source }
	i := slices.IndexFunc(files, mayRunAsItIs)
	if i < 0 || slices.ContainsFunc(files, isBuild) {
		return nil
	}

	const hint = `if users can run it as it is, turn a channel on, and add the line: files: [{match: %s, os: any}]`

	return finding.UnclearRole.New("no channel is on, since nothing shows that %s is a build", files[i].Name).
		WithHint(hint, text.YAML(files[i].Name))
}

// mayRunAsItIs reports whether a file is a jar, or an archive with a script where commands lie.
func mayRunAsItIs(f build.File) bool {
	isCommand := func(p build.Program) bool { return p.Command && p.Name != "configure" }

	return trait.IsJar(f.Name) || (f.Contents != nil && slices.ContainsFunc(f.Contents.Programs, isCommand))
}
