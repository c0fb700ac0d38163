// Package commits lists what has changed since the previous release, from the project's own clone. It makes no
// request.
//
// Start at [Read] and [List.Markdown]. previous.go and moving.go find the previous release, entries.go says which
// commits are listed, and groups.go sorts them by Conventional Commits.
package commits

import (
	"context"
	"errors"
	"os/exec"
	"regexp"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/job"
)

// Filter narrows the list. The zero value keeps all.
type Filter struct {
	Exclude []*regexp.Regexp // over the subject
	Paths   []string         // from the job's folder
}

// List is what has changed in a release.
type List struct {
	repository    host.Repository
	previous, tag string // previous is empty for a first release
	groups        []group
	// Ends has the commits of those two tags in the clone, by tag.
	Ends map[string]string
}

// Read lists the commits of the job's tag that the previous release lacks.
func Read(ctx context.Context, j job.Job, filter Filter) (List, error) {
	clone := git.Clone(j.Folder)
	if err := checkClone(ctx, clone); err != nil {
		return List{}, err
	}

	tags, err := clone.Tags(ctx)
	if err != nil {
		return List{}, unreadable(ctx, clone, err)
	}
	if tags[j.Tag] == "" && j.IsRehearsal {
		tags[j.Tag] = git.Ask(ctx, j.Folder, "rev-parse", "--verify", "--quiet", "HEAD")
	}
	if tags[j.Tag] == "" {
		return List{}, finding.NoTag.New("the commits cannot be listed, since this clone has no tag %s", j.Tag).
			WithHint(`run "git fetch --tags", or "git tag %s" if the tag is yet to be made`, text.Shell(j.Tag))
	}

	history, err := clone.Ancestry(ctx, tags[j.Tag])
	if err != nil {
		return List{}, unreadable(ctx, clone, err)
	}

	previous := previousTag(j, tags, history)
	if previous == "" {
		if err := checkFirstRelease(ctx, j, clone); err != nil {
			return List{}, err
		}
	}

	entries, err := readEntries(ctx, clone, since(history, tags[previous]), filter)
	if err == nil {
		err = reportUnknownPaths(ctx, j, tags[j.Tag], filter.Paths)
	}
	if err != nil {
		return List{}, unreadable(ctx, clone, err)
	}

	ends := map[string]string{j.Tag: tags[j.Tag], previous: tags[previous]}
	delete(ends, "")

	return List{repository: j.Project, previous: previous, tag: j.Tag, groups: groupsOf(entries), Ends: ends}, nil
}

// checkClone refuses a folder without the whole history. Even a shallow clone that has the previous tag may lack a
// part of a merged branch, or a nearer tag.
func checkClone(ctx context.Context, clone git.Clone) error {
	const otherWay = `or remove "commits" under publish.release`

	isShallow, err := clone.IsShallow(ctx)
	if errors.Is(err, exec.ErrNotFound) {
		return finding.NoTool.New("the commits cannot be listed without git").WithHint("install it, %s", otherWay)
	}
	if err != nil {
		return finding.Unreadable.New("the commits cannot be listed: %w", err).
			WithHint("publish from a clone of the project, %s", otherWay)
	}
	if isShallow {
		return finding.ShallowClone.New("the commits cannot be listed, since this clone is shallow").
			WithHint(`run "git fetch --unshallow --tags"; in CI, set "fetch-depth: 0" for actions/checkout, ` +
				`or "GIT_DEPTH: 0" on GitLab`)
	}

	return nil
}

// checkFirstRelease is for a release before which no tag was found. That tag may just not have been fetched, so it
// logs a note. It returns an error if the clone is known to fetch none.
func checkFirstRelease(ctx context.Context, j job.Job, clone git.Clone) error {
	if setting := clone.NoTagsSetting(ctx); setting != "" {
		return finding.ShallowClone.New("no release before %s is found, and this clone does not fetch tags", j.Tag).
			WithHint(`run "git config --unset %s" and "git fetch --tags"`, text.Shell(setting))
	}

	j.Log.Report(finding.NoNotes.New("no release before %s is found, so its notes start at the first commit", j.Tag).
		WithHint(`if there is one, run "git fetch --tags"`))

	return nil
}

// reportUnknownPaths warns of the paths that the history up to a commit has never had.
func reportUnknownPaths(ctx context.Context, j job.Job, hash string, paths []string) error {
	for _, path := range paths {
		isKnown, err := git.Clone(j.Folder).HasHad(ctx, hash, path)
		if err != nil {
			return err
		}

		if !isKnown {
			j.Log.Report(finding.EmptyNotes.New("no commit up to %s has the path %q", j.Tag, path).
				WithHint("the paths under publish.release.commits start from the description's folder"))
		}
	}

	return nil
}

// unreadable explains a failure of git.
func unreadable(ctx context.Context, clone git.Clone, err error) error {
	if clone.IsPartial(ctx) {
		return finding.ShallowClone.New("the commits cannot be listed in this partial clone: %w", err).
			WithHint(`run "git fetch --refetch --filter=blob:none", or clone with that filter`)
	}

	return finding.Unreadable.New("the commits cannot be listed: %w", err)
}
