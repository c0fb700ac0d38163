package gitrepo

import (
	"context"
	"slices"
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
	// isOnOwnBranch is set where the parent is on a branch that a run has made for a pull request.
	isOnOwnBranch bool
	newer         string // the later version that the commit has, for which nothing may change
}

// verdict says what becomes of a file of the release in a commit.
type verdict int

const (
	keep        verdict = iota // the commit has it
	write                      // it is absent, or may be replaced
	yield                      // the commit has that of a later version
	conflict                   // the commit has other content, which is public
	unversioned                // the commit has a pointer that may be of a later version
)

// held is what a commit holds at a file's path.
type held struct {
	exists  bool
	content string
	// isOutdated is set where it may be replaced, whatever it holds.
	isOutdated bool
}

// changesTo compares the release's files with a commit. On relgen's own branch, whatever differs is left
// from an earlier run, and is replaced.
func (r *Repository) changesTo(ctx context.Context, commit string, isOwnBranch bool) (changes, error) {
	top, err := r.clone.list(ctx, commit, ".")
	if err != nil {
		return changes{}, err
	}

	found := changes{parent: commit}
	isWritten := map[string]bool{}
	for _, f := range r.Files {
		own, err := f.Content()
		if err != nil {
			return changes{}, err
		}

		placed := f
		if placed.Name, err = r.pathOf(ctx, commit, top, f); err != nil {
			return changes{}, err
		}

		signsNewFile := f.Signed != nil && isWritten[f.Signed.Name]
		old := held{isOutdated: isOwnBranch || signsNewFile}
		if old.content, old.exists, err = r.clone.read(ctx, commit, placed.Name); err != nil {
			return changes{}, err
		}

		switch r.judge(ctx, f, string(own), old) {
		case yield:
			return changes{newer: r.rules.versionOf(old.content)}, nil
		case conflict:
			return changes{}, job.Conflict(placed.Name, r.clone.remote)
		case unversioned:
			const problem = "%s in %s states no version, so it may be newer than this release"

			return changes{}, finding.Conflict.New(problem, placed.Name, r.clone.remote).
				WithHint("give it one, or remove it from the repository")
		case write:
			isWritten[f.Name] = true
			found.files = append(found.files, placed)
		}
	}

	return found, nil
}

// judge compares a file, whose content is own, with what a commit holds in its place.
func (r *Repository) judge(ctx context.Context, f job.File, own string, old held) verdict {
	if !old.exists {
		return write
	}
	if plainText(old.content) == plainText(own) {
		return keep
	}
	if old.isOutdated {
		return write
	}

	// A signature differs each time that it is made.
	if f.Signed != nil && f.AdmitSignature(ctx, r.Keys, []byte(old.content+"\n")) == nil {
		return keep
	}
	if f.Role == record.Pointer {
		return r.judgePointer(old.content)
	}

	return conflict
}

// judgePointer decides by the version whether a pointer with other content is replaced.
func (r *Repository) judgePointer(content string) verdict {
	if clientHasNoVersions := r.rules.version == nil; clientHasNoVersions {
		return write
	}

	version := r.rules.versionOf(content)
	if version == "" {
		return unversioned
	}
	if versions.Compare(version, r.Version) > 0 {
		return yield
	}
	if version == r.Version {
		return conflict
	}

	return write
}

// plainText drops what git may change in a text, by a repository's attributes.
func plainText(content string) string {
	return strings.TrimSpace(strings.ReplaceAll(content, "\r\n", "\n"))
}

// commit makes the commit of the changes. Without any, it is their parent. The commit of the plan's trial
// serves again if nothing has changed since.
func (r *Repository) commit(ctx context.Context, c changes) (string, error) {
	if len(c.files) == 0 {
		return c.parent, nil
	}

	recipe := []string{c.parent, r.subject()}
	for _, f := range c.files {
		recipe = append(recipe, f.Name)
	}
	if slices.Equal(recipe, r.made.recipe) {
		return r.made.hash, nil
	}

	hash, err := r.clone.commit(ctx, c.parent, r.subject(), c.files)
	if err != nil {
		return "", err
	}
	r.made = madeCommit{recipe: recipe, hash: hash}

	return hash, nil
}

// madeCommit is a commit in the clone.
type madeCommit struct {
	recipe []string // its parent, its subject and the paths of its files
	hash   string
}
