package release

import (
	"context"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/forge"
)

// latestItem stands for the host's mark "latest" among the steps. It is logged only where it has to move.
const latestItem = "latest"

// readLatest finds out whether the host shows the right release as the latest.
func (r *Release) readLatest(ctx context.Context) error {
	r.latestMove = ""
	if r.IsIndex || !r.isPublic() {
		return nil
	}

	latest, err := r.page.Latest(ctx)
	if err != nil {
		return err
	}

	isBehind := r.isBehind(latest)
	if isBehind && !r.mayMoveLatest(latest) {
		r.noteLatest(latest)

		return nil
	}

	if isBehind {
		r.latestMove = latest.Highest
	}
	if isBehind || r.history.madeLatest != "" {
		r.Log.Step(latestItem, actionOf(!isBehind, true), r.forge.LatestDownloads())
	}

	return nil
}

// isBehind reports whether the mark is on the wrong release, in a way that bears on this one: this release or this
// run has taken it from a higher one, or it has not yet reached this release. Another product's release keeps it.
func (r *Release) isBehind(latest forge.Latest) bool {
	shown := r.wanted.VersionIn(latest.Tag)
	if shown == "" || latest.Highest == "" || latest.Tag == latest.Highest {
		return false
	}

	isLower := versions.Compare(shown, r.wanted.VersionIn(latest.Highest)) < 0
	if latest.Tag == r.Tag || latest.Tag == r.history.madeLatest {
		return isLower || r.IsPrerelease
	}

	isFull := !r.IsPrerelease && (r.view.IsPrerelease == nil || !*r.view.IsPrerelease)

	return isFull && isLower && versions.Compare(shown, r.Version) < 0
}

// mayMoveLatest lets a run give the mark to its own release, or give back what it has taken itself. Any other
// release may lack the mark by its owner's choice.
func (r *Release) mayMoveLatest(latest forge.Latest) bool {
	hasTakenIt := latest.Tag == r.history.madeLatest || (latest.Tag == r.Tag && r.history.hasFinished)

	return r.forge.CanMakeLatest() && (latest.Highest == r.Tag || hasTakenIt)
}

// noteLatest says that the mark stays on a release that is not the highest.
func (r *Release) noteLatest(latest forge.Latest) {
	shown := r.wanted.VersionIn(latest.Tag)
	highest := r.wanted.VersionIn(latest.Highest)
	if r.forge.CanMakeLatest() {
		r.Log.Report(finding.LatestMoves.New("%s stays the latest release, though there is %s", shown, highest).
			WithHint("if %s should be the latest, publish it again", highest))

		return
	}

	const problem = "%s shows the last full release as the latest, so %s has that place, and not %s"
	r.Log.Report(finding.LatestMoves.New(problem, r.forge.Host.Name, shown, highest).
		WithHint("links to the latest release serve %s until the next one", shown))
}

func (r *Release) moveLatest(ctx context.Context) error {
	r.history.madeLatest = r.latestMove

	return r.page.MakeLatest(ctx, r.latestMove)
}
