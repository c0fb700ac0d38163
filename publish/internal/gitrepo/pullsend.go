package gitrepo

import (
	"context"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// Send implements [job.Destination]. Another run may use the same branch meanwhile, so the request counts as sent
// only once its branch has been read back.
func (p *pullRequest) Send(ctx context.Context) error {
	isSettled := false
	err := retry.Do(ctx, func() (err error) {
		isSettled, err = p.fillBranch(ctx)

		return err
	})
	if isSettled || err != nil {
		return err
	}

	address, err := p.upstream.OpenPull(ctx, p.pull)
	if err != nil {
		return err
	}
	if err := p.checkOpened(ctx, address); err != nil {
		return err
	}
	p.logAll(job.Sent, address)

	return nil
}

// fillBranch makes one attempt to put the release's files on the request's branch. It reports whether, since the
// plan, the need for a request has passed.
func (p *pullRequest) fillBranch(ctx context.Context) (isSettled bool, err error) {
	// The branch is read first. So if another run pushes to it after the looks below, this push is refused.
	found, err := p.ownChanges(ctx)
	if err != nil {
		return false, err
	}

	if isSettled, err := p.lookUpstream(ctx); isSettled || err != nil {
		return isSettled, err
	}
	if isSettled, err := p.lookForRequest(ctx); isSettled || err != nil {
		return isSettled, err
	}

	if err := p.push(ctx, found, p.pull.Branch); err != nil {
		return false, err
	}
	if found.isOnOwnBranch && len(found.files) > 0 {
		return false, p.checkNoneOpened(ctx)
	}

	return false, nil
}

// checkNoneOpened follows a push that has replaced another run's files. No host can tie a push to the absence of a
// request, so that run may have opened one in the moment before.
func (p *pullRequest) checkNoneOpened(ctx context.Context) error {
	opened, err := p.upstream.FindPull(ctx, p.pull)
	if opened == nil || err != nil {
		return err
	}

	return finding.Conflict.New("another run has opened %s, while this one replaced the files on its branch", opened.URL).
		WithHint("see that the request has the files of the build that is public")
}
