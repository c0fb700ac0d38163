package gitrepo

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// changes are what a commit lacks of the release.
type changes struct {
	parent string
	files  []job.File // named by their paths in the repository
	// isOnOwnBranch is set where the parent is on a branch that a run has made for a pull request.
	isOnOwnBranch bool
	// staying says why nothing may change, such as that the commit has a later version. It is nil otherwise.
	staying *finding.Finding
}

// held is what a commit holds in a file's place.
type held struct {
	file         job.File // whose place it is
	commit, path string
	exists       bool
	content      string
	// isOutdated is set where it may be replaced, whatever it holds.
	isOutdated bool
}

// verdict says what becomes of a file of the release in a commit.
type verdict struct {
	isWritten bool
	staying   *finding.Finding // as in [changes]
}

var (
	keep  = verdict{}                // the commit has it
	write = verdict{isWritten: true} // it is absent, or may be replaced
	// undecided comes with an error.
	undecided = verdict{}
)

// yield is the verdict where the whole release passes the repository by.
func yield(reason *finding.Finding) verdict { return verdict{staying: reason} }

func (r *Repository) heldFor(ctx context.Context, commit string, f job.File) (held, error) {
	top, err := r.clone.list(ctx, commit, ".")
	if err != nil {
		return held{}, err
	}

	old := held{file: f, commit: commit}
	if old.path, err = r.pathOf(ctx, commit, top, f); err != nil {
		return held{}, err
	}
	old.content, old.exists, err = r.clone.read(ctx, commit, old.path)

	return old, err
}

// changesTo compares the release's files with a commit. On relgen's own branch, whatever differs is left
// from an earlier run, and is replaced.
func (r *Repository) changesTo(ctx context.Context, commit string, isOwnBranch bool) (changes, error) {
	found := changes{parent: commit}
	isWritten := map[string]bool{}
	for _, f := range r.Files {
		own, err := f.Content()
		if err != nil {
			return changes{}, err
		}

		old, err := r.heldFor(ctx, commit, f)
		if err != nil {
			return changes{}, err
		}

		signsNewFile := f.Signed != nil && isWritten[f.Signed.Name]
		old.isOutdated = isOwnBranch || signsNewFile

		v, err := r.judge(ctx, f, string(own), old)
		if v.staying != nil || err != nil {
			return changes{staying: v.staying}, err
		}
		if v.isWritten {
			isWritten[f.Name] = true
			f.Name = old.path
			found.files = append(found.files, f)
		}
	}

	return found, nil
}

// judge compares a file, whose content is own, with what a commit holds in its place. Other content that is
// public, and may not be replaced, is an error.
func (r *Repository) judge(ctx context.Context, f job.File, own string, old held) (verdict, error) {
	if !old.exists {
		return write, nil
	}
	if plainText(old.content) == plainText(own) {
		return keep, nil
	}
	if old.isOutdated {
		return write, nil
	}

	// A signature differs each time that it is made.
	if f.Signed != nil && f.AdmitSignature(ctx, r.Keys, []byte(old.content+"\n")) == nil {
		return keep, nil
	}
	if f.Role == record.Pointer {
		return r.judgePointer(ctx, own, old)
	}
	if r.rules.isNamedByDate {
		return r.judgeDated(old)
	}

	return keep, job.Conflict(old.path, r.clone.remote)
}

// judgeDated is for a manifest whose name holds only a date. Another version of that day holds this one back.
func (r *Repository) judgeDated(old held) (verdict, error) {
	var other struct {
		Version string `json:"version"`
		Date    string `json:"release_date"`
	}
	_ = json.Unmarshal([]byte(old.content), &other) // what has another shape states no version
	if other.Version == "" || other.Version == r.Version {
		return keep, job.Conflict(old.path, r.clone.remote)
	}

	const problem = "it is held back, since it takes one release a day, and has %s for %s"
	const hint = "to list this release there, run relgen emit with a later --date, and relgen publish --only %s"

	return yield(finding.DateTaken.New(problem, other.Version, other.Date).WithHint(hint, r.Log.Destination)), nil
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
