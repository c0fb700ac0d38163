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
	if isBehind && !r.forge.CanMakeLatest() {
		r.Log.Report(finding.LatestMoves.
			New("%s shows the last full release as the latest, so %s has that place, and not %s",
				r.forge.Host.Name, r.wanted.VersionIn(latest.Tag), r.wanted.VersionIn(latest.Highest)).
			WithHint("links to the latest release serve %s until the next one", r.wanted.VersionIn(latest.Tag)))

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

// isBehind reports whether it falls to this run to move the mark to the highest release. It does where this
// release or this run has taken the mark from that one, and where the mark has not yet reached this release.
// Another product's release keeps it.
func (r *Release) isBehind(latest forge.Latest) bool {
	shown := r.wanted.VersionIn(latest.Tag)
	if shown == "" || latest.Highest == "" || latest.Tag == latest.Highest {
		return false
	}

	isLower := versions.Compare(shown, r.wanted.VersionIn(latest.Highest)) < 0
	isOwnDoing := latest.Tag == r.Tag || latest.Tag == r.history.madeLatest
	if isOwnDoing {
		return isLower || r.IsPrerelease
	}

	isFull := !r.IsPrerelease && (r.view.IsPrerelease == nil || !*r.view.IsPrerelease)

	return isFull && isLower && versions.Compare(shown, r.Version) < 0
}

func (r *Release) moveLatest(ctx context.Context) error {
	r.history.madeLatest = r.latestMove

	return r.page.MakeLatest(ctx, r.latestMove)
}
