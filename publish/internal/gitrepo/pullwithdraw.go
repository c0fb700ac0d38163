package gitrepo

import (
	"context"
	"fmt"
	"path"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// Withdraw implements [job.Withdrawer]. It opens a request of its own for a pointer, and closes none.
func (p *pullRequest) Withdraw(ctx context.Context, w job.Withdrawal) error {
	if !w.IsUndo {
		if err := p.askToClose(ctx, p.pull); err != nil {
			return err
		}
	}

	if p.isFork {
		blobs, err := p.upstream.Blobs(ctx, p.pull.Base, path.Dir(p.Files[0].Name))
		if err == nil {
			p.askForRemoval(w, len(blobs) > 0, p.upstream.URL())
		}

		return err
	}
	if p.rules.version == nil {
		return p.leaveManifests(ctx, w)
	}

	return p.restoreByRequest(ctx, w)
}

func (p *pullRequest) restoreByRequest(ctx context.Context, w job.Withdrawal) error {
	changes, err := p.countChanges(ctx)
	if err != nil {
		return err
	}
	if err := p.askToClose(ctx, p.movingPull(p.Version, !w.IsUndo, changes)); err != nil {
		return err
	}

	p.pull = p.movingPull(p.Version, w.IsUndo, changes)
	p.pull.Text = text.MarkdownOnHost(w.Reason) + "\n\n" + p.Project.ReleasePage(p.Tag)
	if err := p.restore(ctx, w, p); err != nil {
		return err
	}

	opened, err := p.upstream.FindPull(ctx, p.pull)
	if hasMoved := p.ownSubject != ""; hasMoved && opened != nil {
		note := finding.Manual.New("the change reaches users once %s is merged", opened.URL).
			WithHint("merge it; if it is closed, reopen it first")
		p.LeaveToUser(p.pull.Branch, opened.URL, note)
	}

	return err
}

// movingPull returns the request that withdraws a version, or undoes that. changes counts the commits of the pointer so
// far, so that a request which was merged does not stand for a later one.
func (p *pullRequest) movingPull(version string, isUndo bool, changes int) forge.Pull {
	verb := "withdraw"
	if isUndo {
		verb = "restore"
	}

	return p.pullOn(fmt.Sprint(verb, "-", version, "-", changes))
}

// countChanges returns how many commits have changed the pointer.
func (p *pullRequest) countChanges(ctx context.Context) (int, error) {
	now, err := p.heldNow(ctx, p.Files[0])
	if !now.exists || err != nil {
		return 0, err
	}
	commits, err := p.clone.history(ctx, now.commit, now.path)

	return len(commits), err
}

// askToClose logs a step for a person, if a request that would now bring the wrong version is open.
func (p *pullRequest) askToClose(ctx context.Context, pull forge.Pull) error {
	opened, err := p.upstream.FindPull(ctx, pull)
	if opened != nil && opened.IsOpen {
		note := finding.Manual.New("%s would still bring the wrong version", opened.URL).WithHint("close it")
		p.LeaveToUser(pull.Branch, opened.URL, note)
	}

	return err
}

// openMovingPull returns the address of an open request that withdraws a version, or brings this one back. It returns
// "" if there is none.
func (p *pullRequest) openMovingPull(ctx context.Context) (string, error) {
	if p.isFork || p.rules.version == nil {
		return "", nil
	}

	changes, err := p.countChanges(ctx)
	if err != nil {
		return "", err
	}

	pulls := []forge.Pull{p.movingPull(p.Version, true, changes)}
	for _, version := range p.Standing.Withdrawn {
		pulls = append(pulls, p.movingPull(version, false, changes))
	}

	for _, pull := range pulls {
		opened, err := p.upstream.FindPull(ctx, pull)
		if err != nil {
			return "", err
		}
		if opened != nil && opened.IsOpen {
			return opened.URL, nil
		}
	}

	return "", nil
}
