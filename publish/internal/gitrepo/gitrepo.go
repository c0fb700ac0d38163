// Package gitrepo publishes manifests to a git repository, with the installed git: as a commit on a branch,
// or as a pull request.
//
// Start at [New]. changes.go says what a commit lacks, pointer.go whether a manifest is replaced, and tree.go
// builds the next commit. pull.go plans a pull request, and pullsend.go makes it. rules.go knows each client's
// repository. audit.go and withdraw.go are for a release that is out, and both look into the past of a pointer.
package gitrepo

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// Repository is a [job.Destination] that pushes to a branch.
type Repository struct {
	job.Job
	rules        Rules
	clone        *clone
	isOpen       bool // the clone exists
	branch       string
	lacking      changes    // what Read has found the branch to lack
	page         string     // the repository's web address, if it has one
	made         madeCommit // the last one
	hasNotedCask bool
	ownSubject   string // of a withdrawal
	isFirst      bool   // the repository has no version of the package
}

// New returns the destination of a section. fork, if not empty, gets the branch of a pull request.
func New(j job.Job, rules Rules, section destination.Git, fork destination.Remote) (job.Destination, error) {
	// A withdrawal goes by what the pointer names, since a page may have been marked as a pre-release afterwards.
	isSkipped := rules.IsStableOnly && j.IsPrerelease && j.Task != job.Withdrawing
	j.OnlyReads = j.OnlyReads || isSkipped

	remote := string(cmp.Or(fork, section.Repository))
	own, noToken := newClone(j, remote, section.TokenEnv)
	r := &Repository{Job: j, rules: rules, clone: own, branch: section.Branch}
	if address := host.WebAddress(remote); isOnWeb(address) {
		r.page = address
	}

	if isSkipped {
		return skipped{repository: r}, nil
	}
	if !section.PullRequest {
		return r, errors.Join(job.NeedProgram("git"), noToken)
	}

	pull, err := newPull(r, section, fork != "")

	return pull, errors.Join(job.NeedProgram("git"), cmp.Or(noToken, err))
}

func isOnWeb(remote string) bool {
	return strings.HasPrefix(remote, "https://") || strings.HasPrefix(remote, "http://")
}

// newClone finds a remote's token. One over SSH, or on an unknown host, is left to git's own settings.
func newClone(j job.Job, remote string, stated destination.Variable) (c *clone, err error) {
	target := j.Project.Beside(host.WebAddress(remote))
	c = &clone{
		remote:      remote,
		dir:         filepath.Join(j.Scratch, "clone"),
		permission:  forge.Permission(target.Host, forge.ForPushes),
		longestPush: longestPush,
	}

	if isFolder := !strings.Contains(remote, ":") || filepath.IsAbs(remote); isFolder {
		c.remote, err = filepath.Abs(j.Path(remote))

		return c, err
	}

	takesToken := isOnWeb(remote) && (target.Host != nil || stated != "")
	if !takesToken {
		return c, nil
	}

	if target.Host != nil {
		c.remote = target.URL() + ".git" // GitLab redirects any other spelling, and no token follows a redirect
	}
	c.token, err = j.UsableToken(token.ForRepository(target, j.Project, stated))

	return c, err
}

// subject is that of the commit and of the pull request.
func (r *Repository) subject() string {
	if r.ownSubject != "" {
		return r.ownSubject
	}
	if r.rules.subject != nil {
		return r.rules.subject(r.Job, r.isFirst)
	}

	return r.Name + " " + r.Version
}

func (r *Repository) logAll(action job.Action, address string) {
	for _, f := range r.Files {
		r.Log.Step(f.Name, action, address)
	}
}

// open clones the repository, and settles the branch. A second call does nothing.
func (r *Repository) open(ctx context.Context) error {
	if r.isOpen {
		return nil
	}

	main, err := r.clone.create(ctx)
	r.isOpen = err == nil
	r.branch = cmp.Or(r.branch, main)

	return err
}

// branchChanges compares the release with the branch as it is now, and logs what needs no commit.
func (r *Repository) branchChanges(ctx context.Context) (changes, error) {
	tip, err := r.clone.tip(ctx, r.branch)
	if err != nil {
		return changes{}, err
	}

	// Only an empty repository gets a new branch.
	if tip == "" {
		others, err := r.clone.heads(ctx, "*")
		if err != nil {
			return changes{}, err
		}
		if others != "" {
			return changes{}, finding.BadValue.New("%s has no branch %s", r.clone.remote, r.branch).
				WithHint(`name one that exists as "branch"`)
		}
	}

	found, err := r.changesTo(ctx, tip, false)
	if found.staying != nil {
		r.logAll(job.Skipped, r.page)
		r.Log.Report(found.staying)
	}

	return found, err
}

// Read implements [job.Reader].
func (r *Repository) Read(ctx context.Context) error {
	r.logAll(job.Planned, r.page)
	if r.Task == job.Auditing {
		return r.auditBranch(ctx)
	}
	if err := r.open(ctx); err != nil {
		return err
	}

	found, err := r.branchChanges(ctx)
	if err != nil || found.staying != nil {
		return err
	}

	r.lacking = found
	if len(found.files) == 0 {
		r.logAll(job.Present, r.page)
	}

	return r.noteCask(ctx, found.parent)
}

// Check implements [job.Destination].
func (r *Repository) Check(ctx context.Context) error {
	if len(r.lacking.files) == 0 {
		return nil
	}

	return r.tryPush(ctx, r.lacking, r.branch)
}

// tryPush finds out whether a push would be allowed, and sends nothing.
func (r *Repository) tryPush(ctx context.Context, found changes, branch string) error {
	commit, err := r.commit(ctx, found)
	if err != nil {
		return err
	}

	// With force, the trial cannot lose a race.
	return retry.Do(ctx, func() error { return r.clone.push(ctx, commit, branch, "--dry-run", "--force") })
}

// Send implements [job.Destination]. Each attempt starts from the branch as it is then, so it sees a
// push that has arrived after all, and keeps what others have pushed meanwhile.
func (r *Repository) Send(ctx context.Context) error {
	done := job.Present

	return retry.Do(ctx, func() error {
		found, err := r.branchChanges(ctx)
		if err != nil || found.staying != nil {
			return err
		}

		if len(found.files) > 0 {
			done = job.Sent
			err = r.push(ctx, found, r.branch)
		}
		if err == nil {
			r.logAll(done, r.page)
		}

		return err
	})
}

func (r *Repository) push(ctx context.Context, found changes, branch string) error {
	commit, err := r.commit(ctx, found)
	if err != nil {
		return err
	}

	return r.clone.push(ctx, commit, branch)
}
