package release

import (
	"context"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// Refuse returns the error for publishing a release that is withdrawn.
func Refuse(withdrawal catalog.Mark) error {
	return finding.Withdrawn.New("%s %s is withdrawn: %s", withdrawal.Product, withdrawal.Version, withdrawal.Reason).
		WithHint("release a new version, or run: relgen withdraw %s --undo", text.Shell(withdrawal.Version))
}

// withdrawal returns this product's, if the page has one.
func (r *Release) withdrawal() *catalog.Mark {
	return catalog.Find(r.pageNotes(), catalog.Withdrawn, r.Name)
}

// Withdraw implements [job.Withdrawer]. The text and the mark of a pre-release change in one request.
func (r *Release) Withdraw(ctx context.Context, w job.Withdrawal) error {
	shownBefore, err := r.page.Shown(ctx)
	if err == nil {
		err = r.Look(ctx)
	}
	if err != nil {
		return err
	}

	if hasPage := w.HasPage && r.view.Notes != nil && !r.isDraft(); !hasPage {
		r.Log.Step(r.Tag, job.Skipped, "")

		// As a rule, the host has then given the mark "latest" to another release by itself.
		if shownBefore == "" {
			return r.settleLatest(ctx, w, false)
		}

		return nil
	}

	isMarked := func() (bool, error) {
		err := r.Look(ctx)

		return r.isMarkedFor(w), err
	}
	mark := func() error {
		notes, isPrerelease := r.markedFor(w)

		return r.page.Mark(ctx, notes, isPrerelease)
	}
	if err := r.change(ctx, r.Tag, r.address(), r.isMarkedFor(w), mark, isMarked); err != nil {
		return err
	}

	return r.settleLatest(ctx, w, shownBefore == r.Tag && !w.IsUndo)
}

// Look reads the page and its list of assets, and compares nothing.
func (r *Release) Look(ctx context.Context) (err error) {
	r.view, err = r.page.Look(ctx)

	return err
}

// change takes one step of a withdrawal unless it is done, and logs it as sent only once it has seen the result.
func (r *Release) change(
	ctx context.Context, item, address string, isDone bool, take func() error, hasWorked func() (bool, error),
) error {
	if isDone {
		r.Log.Step(item, job.Present, address)

		return nil
	}

	r.Log.Step(item, job.Planned, address)
	if r.IsDryRun {
		return nil
	}
	if err := retry.Write(ctx, take, hasWorked); err != nil {
		return err
	}

	isDone, err := hasWorked()
	if !isDone && err == nil {
		return finding.Refused.New("%s takes the change to %s, but does not show it", r.forge.URL(), item).
			WithHint("check whether a proxy answers in the server's place")
	}
	if err == nil {
		r.Log.Step(item, job.Sent, address)
	}

	return err
}

func (r *Release) isMarkedFor(w job.Withdrawal) bool {
	if w.IsUndo {
		return r.withdrawal() == nil
	}

	return r.withdrawal() != nil && (r.view.IsPrerelease == nil || *r.view.IsPrerelease)
}

// markedFor returns the page's text, and its mark of a pre-release, as they should become.
func (r *Release) markedFor(w job.Withdrawal) (notes string, isPrerelease bool) {
	notes = r.pageNotes()
	own := r.withdrawal()

	if w.IsUndo {
		notes = own.RemoveFrom(notes)

		// Another product on this page may still be withdrawn.
		return notes, !own.WasFull || catalog.HasWithdrawal(notes)
	}

	if own == nil {
		notes = catalog.Mark{
			Kind:     catalog.Withdrawn,
			Product:  r.Name,
			Version:  r.Version,
			Reason:   w.Reason,
			Fallback: w.Fallback,
			WasFull:  r.isFullPage(),
		}.AddTo(notes)
	}

	return notes, true
}

// isFullPage reports whether the page is no pre-release, but for another product's withdrawal.
func (r *Release) isFullPage() bool {
	if r.view.IsPrerelease == nil {
		return !r.IsPrerelease
	}

	return catalog.IsFull(r.pageNotes(), *r.view.IsPrerelease)
}

// settleLatest gives the mark "latest" to the newest release, if the withdrawal concerns that mark. hasLostIt says that
// this release had it a moment ago. The host has then chosen another by itself, which need not last.
func (r *Release) settleLatest(ctx context.Context, w job.Withdrawal, hasLostIt bool) error {
	shown, err := r.page.Shown(ctx)
	if err != nil {
		return err
	}

	newest := r.Standing.Newest()
	holder := r.wanted.VersionIn(shown)
	isConcerned := r.Standing.IsWithdrawn(holder) || w.Fallback != "" || (w.IsUndo && newest == r.Version)

	switch {
	case !hasLostIt && (r.leavesLatest(shown) || !isConcerned):
		return nil
	case newest == "":
		return r.leaveLatest(holder)
	case !r.forge.CanMakeLatest():
		return r.reportLatest(ctx, holder)
	}

	tag := r.Standing.Tags[newest]
	isDone := !hasLostIt && !r.Standing.Outranks(newest, holder)
	makeLatest := func() error { return r.page.MakeLatest(ctx, tag) }
	isShown := func() (bool, error) {
		now, err := r.page.Shown(ctx)

		return now == tag, err
	}

	return r.change(ctx, latestItem, r.forge.LatestDownloads(), isDone, makeLatest, isShown)
}

// leaveLatest is for a product without a release that is left. A host with pre-releases then shows none as the latest.
func (r *Release) leaveLatest(holder string) error {
	if hasNoPrereleases := r.view.IsPrerelease == nil; hasNoPrereleases && r.Standing.IsWithdrawn(holder) {
		r.LeaveStranded(latestItem, r.address(), holder)
	}

	return nil
}

// reportLatest is for a host that gives the mark to the last full release by itself. In a dry run, that is still to
// come.
func (r *Release) reportLatest(ctx context.Context, holder string) error {
	if r.IsDryRun {
		released, err := r.page.Released(ctx)
		if err != nil {
			return err
		}

		if released = slices.DeleteFunc(r.withOwn(released), r.isWithdrawn); len(released) > 0 {
			holder = r.wanted.VersionIn(released[len(released)-1])
		}
	}

	newest := r.Standing.Newest()
	if holder == newest {
		r.Log.Step(latestItem, job.Present, r.forge.LatestDownloads())

		return nil
	}

	const problem = "%s shows the last full release as the latest, which is %s and not %s"
	note := finding.Manual.New(problem, r.forge.Host.Name, holder, newest).
		WithHint("publish a fix; or turn %s into a draft and back, which breaks its links for that moment", newest)
	r.LeaveToUser(latestItem, r.forge.ReleasePage(r.Standing.Tags[newest]), note)

	return nil
}
