package gitrepo

import (
	"context"
	"os"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
)

// changes are what a commit lacks of the release.
type changes struct {
	parent string
	files  []job.File // named by their paths in the repository
	newer  string     // the later version that the commit has, for which nothing may change
}

// changesTo compares the release's files with a commit. On relgen's own branch, whatever differs is left
// from an earlier run, and is replaced.
func (r *Repository) changesTo(ctx context.Context, commit string, isOwnBranch bool) (changes, error) {
	top, err := r.clone.list(ctx, commit, ".")
	if err != nil {
		return changes{}, err
	}

	found := changes{parent: commit}
	isChanged := map[string]bool{}
	for _, f := range r.Files {
		placed := f
		placed.Name = r.rules.place(f.Name, top)
		old, exists, err := r.clone.read(ctx, commit, placed.Name)
		if err != nil {
			return found, err
		}

		own, err := os.ReadFile(f.Path)
		switch {
		case err != nil:
		case !exists:
		case plainText(old) == plainText(string(own)):
			continue
		case isOwnBranch, f.Signed != nil && isChanged[f.Signed.Name]:
		case f.Signed != nil && f.AdmitSignature(ctx, r.Keys, []byte(old+"\n")) == nil:
			continue // it was only made again
		default:
			found.newer, err = r.checkReplacing(placed, old)
		}
		if err != nil || found.newer != "" {
			return changes{newer: found.newer}, err
		}

		isChanged[f.Name] = true
		found.files = append(found.files, placed)
	}

	return found, nil
}

// plainText drops what git may change in a text, by a repository's attributes.
func plainText(content string) string {
	return strings.TrimSpace(strings.ReplaceAll(content, "\r\n", "\n"))
}

// checkReplacing returns an error unless a file may replace one with other content. If that is of a later
// version, it returns the version instead.
func (r *Repository) checkReplacing(f job.File, old string) (newer string, err error) {
	conflict := job.Conflict(f.Name, r.clone.remote)
	if f.Role != record.Pointer {
		return "", conflict
	}
	if r.rules.version == nil {
		return "", nil
	}

	version := r.rules.versionOf(old)
	switch order := versions.Compare(version, r.Version); {
	case version == "":
		const problem = "%s in %s states no version, so it may be newer than this release"

		return "", finding.Conflict.New(problem, f.Name, r.clone.remote).
			WithHint("give it one, or remove it from the repository")
	case order > 0:
		return version, nil
	case version == r.Version:
		return "", conflict
	}

	return "", nil
}

// commit makes the commit of the changes. Without any, it is their parent.
func (r *Repository) commit(ctx context.Context, c changes) (string, error) {
	if len(c.files) == 0 {
		return c.parent, nil
	}

	return r.clone.commit(ctx, c.parent, r.subject(), c.files)
}
