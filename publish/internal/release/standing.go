package release

import (
	"context"

	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/job"
)

// This file ties the mark "latest" to what the pages remember.

// readChoice finds out whether the page must say that the user has put this release before a higher one. With that,
// later runs can tell the choice from a mark that has gone astray.
func (r *Release) readChoice(ctx context.Context) error {
	if !r.insistsOnLatest() {
		return nil
	}

	releases, err := catalog.Read(ctx, r.forge, catalog.Product{Name: r.Name, VersionOfTag: r.wanted.VersionIn})
	r.lackingChoice = releases.Choose(r.Name, r.Version)

	return err
}

func (r *Release) markAsChosen(ctx context.Context) error {
	return r.page.SetNotes(ctx, r.lackingChoice.AddTo(r.pageNotes()))
}

// leavesLatest reports whether the mark on a tag is not this product's to move: it is another product's, or the
// description declines it.
func (r *Release) leavesLatest(shown string) bool {
	isAnothers := shown != "" && r.wanted.VersionIn(shown) == ""
	isDeclined := r.TakesLatest != nil && !*r.TakesLatest && !r.isWithdrawn(shown)

	return isAnothers || isDeclined
}

// auditLatest logs the state of the mark. One that another product has, or that this one declines, is no fault.
func (r *Release) auditLatest(ctx context.Context) error {
	if r.IsIndex {
		return nil
	}

	shown, err := r.page.Shown(ctx)
	if err != nil {
		return err
	}

	r.Log.Step(latestItem, job.Skipped, r.forge.LatestDownloads())
	if shown != r.Tag && r.leavesLatest(shown) {
		if wantsIt := r.TakesLatest == nil || *r.TakesLatest; wantsIt && r.Version == r.Standing.Newest() {
			why := "is at " + shown + ", so links to the latest release do not lead to " + r.Name
			r.Log.Judge(latestItem, job.Unchecked, why)
		}

		return nil
	}

	holder := r.wanted.VersionIn(shown)
	state := r.AuditPointer(latestItem, holder, func(string) bool { return true })
	if state == job.Stale && !r.forge.CanMakeLatest() {
		r.Log.Judge(latestItem, job.Unchecked, "is at "+holder+", and "+r.forge.Host.Name+" cannot be told otherwise")
	}

	return nil
}
