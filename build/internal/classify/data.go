package classify

import (
	"strings"

	"github.com/relgen/relgen/build/internal/member"
)

// findData returns a member that the commands may read, load or run, or "" if they stand alone. A file
// counts as a document, a manual or a completion only if its place says so too.
func (r *inspectedFile) findData() string {
	commands := map[int]bool{}
	hasScript := false
	for _, p := range r.Contents.Programs {
		commands[p.Index] = commands[p.Index] || p.Command
		hasScript = hasScript || (p.Command && p.Script)
	}

	isCommand := map[string]bool{}
	for _, e := range r.contents.Entries {
		isCommand[e.Path] = commands[e.Index]
	}

	census := &r.contents.Census
	used := census.Paths(member.Code, member.Web, member.Archive, member.Portable, member.Native, member.Data)
	for _, role := range []member.Role{
		member.Docs, member.Boilerplate, member.Manual, member.Completion,
		member.SBOM, member.BuildScript, member.Installer,
	} {
		for _, file := range census.Paths(role) {
			// A script may read in a file for its shell that lies beside it.
			mayBeSourced := hasScript && role == member.Completion && !strings.Contains(r.root.below(file), "/")
			if mayBeSourced || !member.IsInItsPlace(r.root.below(file), role) {
				used = append(used, file)
			}
		}
	}

	for _, file := range used {
		if !isCommand[file] && !member.IsSample(r.root.below(file)) {
			return file
		}
	}

	return ""
}
