package release

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// latestItem stands for the host's mark "latest" among the steps. It is logged only where it has to move.
const latestItem = "latest"

// declinesLatest reports whether this release must not take the mark, whatever the other releases are.
func (r *Release) declinesLatest() bool {
	isMarkedAsPrerelease := r.isPublic() && r.view.IsPrerelease != nil && *r.view.IsPrerelease
	isTurnedOff := r.TakesLatest != nil && !*r.TakesLatest && !r.IsForcedLatest

	return r.IsPrerelease || isMarkedAsPrerelease || isTurnedOff
}

// insistsOnLatest reports whether this release must take the mark, whatever the other releases are. The description
// has that say only as the release goes public, so that a repeated run moves nothing back.
func (r *Release) insistsOnLatest() bool {
	isGoingPublic := !r.isPublic() || r.history.hasFinished
	isTurnedOn := r.TakesLatest != nil && *r.TakesLatest && isGoingPublic

	return (r.IsForcedLatest || isTurnedOn) && !r.declinesLatest()
}

func (r *Release) isWithdrawn(tag string) bool {
	return r.Standing.IsWithdrawn(r.wanted.VersionIn(tag))
}

// withOwn adds this release's tag to the end of a list that lacks it, where it will be once it is public.
func (r *Release) withOwn(released []string) []string {
	if slices.Contains(released, r.Tag) {
		return released
	}

	return append(slices.Clone(released), r.Tag)
}

// newest returns the tag of the newest among some releases, which are in the order of their publication. It
// returns "" if there is none.
func (r *Release) newest(released []string) (newest string) {
	for _, tag := range released {
		if newest == "" || versions.Replaces(r.wanted.VersionIn(tag), r.wanted.VersionIn(newest)) {
			newest = tag
		}
	}

	return newest
}

// rightfulLatest returns the tag of the release that should have the mark, or "".
func (r *Release) rightfulLatest(released []string) string {
	if r.insistsOnLatest() {
		return r.Tag
	}

	isOut := func(tag string) bool {
		return r.history.passedOver[tag] || r.isWithdrawn(tag) || (tag == r.Tag && r.declinesLatest())
	}

	return r.newest(slices.DeleteFunc(slices.Clone(r.withOwn(released)), isOut))
}

// askLatest reads which release has the mark. One that was public before that, and is higher, has been passed over
// on purpose, as after a change of scheme. It then does not stand in this release's way either.
func (r *Release) askLatest(ctx context.Context, releasedBefore []string) (forge.Latest, error) {
	latest, err := r.page.Latest(ctx)

	shown := r.wanted.VersionIn(latest.Tag)
	mayBeChosen := r.forge.CanMakeLatest() && latest.Tag != r.Tag && latest.Tag != r.history.madeLatest
	if !mayBeChosen || !slices.Contains(releasedBefore, latest.Tag) {
		return latest, err
	}

	for _, tag := range releasedBefore {
		if tag != r.Tag && versions.IsHigher(r.wanted.VersionIn(tag), shown) {
			r.history.passedOver[tag] = true
		}
	}

	return latest, err
}

// willBeLatest decides whether the release takes the mark as it goes public.
func (r *Release) willBeLatest(ctx context.Context) (bool, error) {
	if r.IsIndex || r.declinesLatest() {
		return false, nil
	}

	released, err := r.page.Released(ctx)
	if err != nil || r.rightfulLatest(released) == r.Tag {
		return true, err
	}

	latest, err := r.askLatest(ctx, released)

	return r.rightfulLatest(latest.Released) == r.Tag, err
}

// foreseeLatest is for a dry run. It says where the mark would stay, if this release would not take it.
func (r *Release) foreseeLatest(ctx context.Context) error {
	if r.IsIndex || r.isPublic() {
		return nil
	}

	isLatest, err := r.willBeLatest(ctx)
	if isLatest || err != nil {
		return err
	}

	latest, err := r.page.Latest(ctx)
	if takesItAnyway := !r.forge.CanMakeLatest() && !r.IsPrerelease; takesItAnyway {
		latest.Tag = r.Tag
	}
	if err == nil {
		r.noteLatest(latest.Tag, r.rightfulLatest(latest.Released))
	}

	return err
}

// readLatest finds out whether the host shows the right release as the latest.
func (r *Release) readLatest(ctx context.Context) error {
	r.latestMove = ""
	r.lackingChoice = nil
	if r.IsIndex || !r.isPublic() {
		return nil
	}

	released, err := r.page.Released(ctx)
	if err != nil {
		return err
	}

	latest, err := r.askLatest(ctx, released)
	if err != nil {
		return err
	}

	if err := r.readChoice(ctx); err != nil {
		return err
	}

	rightful := r.rightfulLatest(latest.Released)
	if r.mustMoveLatest(latest.Tag, rightful) {
		r.latestMove = rightful
		r.Log.Step(latestItem, job.Planned, r.forge.LatestDownloads())

		return nil
	}

	if r.history.madeLatest != "" {
		r.Log.Step(latestItem, job.Sent, r.forge.LatestDownloads())
	}
	r.noteLatest(latest.Tag, rightful)

	return nil
}

// mustMoveLatest lets a run give the mark to its own release, or give back what it has taken itself. Any other
// release may lack the mark by its owner's choice. Another product's release keeps it, unless the user insists.
func (r *Release) mustMoveLatest(shown, rightful string) bool {
	if !r.forge.CanMakeLatest() || rightful == "" || shown == rightful {
		return false
	}
	if r.insistsOnLatest() {
		return true
	}
	if r.wanted.VersionIn(shown) == "" {
		return false
	}

	hasTakenIt := shown == r.history.madeLatest || (shown == r.Tag && r.history.hasFinished)
	isBehindThis := rightful == r.Tag && r.Standing.Outranks(r.Version, r.wanted.VersionIn(shown))

	return hasTakenIt || isBehindThis
}

// noteLatest says where the mark stays and why, unless this release has it by right.
func (r *Release) noteLatest(shown, rightful string) {
	if hasItByRight := shown == r.Tag && rightful == r.Tag; hasItByRight || shown == "" {
		return
	}

	holder := cmp.Or(r.wanted.VersionIn(shown), shown)
	isMisplaced := shown != rightful && (shown == r.Tag || rightful == r.Tag)
	if isMisplaced && !r.forge.CanMakeLatest() {
		const problem = "%s shows the last full release as the latest, " +
			"so %s has that place, and cannot be told otherwise"
		r.Log.Report(finding.LatestMoves.New(problem, r.forge.Host.Name, holder).
			WithHint("links to the latest release serve %s until the next one", holder))

		return
	}

	if shown == r.Tag {
		r.Log.Report(r.whyLatestAnyway(r.wanted.VersionIn(rightful)))

		return
	}

	note := r.whyNotLatest(shown, holder)
	if !r.forge.CanMakeLatest() {
		note.Hint = "" // --latest would not help
	}
	r.Log.Report(note)
}

// whyLatestAnyway is the note for a release that has the mark without a right to it. newer may be empty.
func (r *Release) whyLatestAnyway(newer string) *finding.Finding {
	if newer == "" {
		return finding.LatestMoves.New("%s shows %s as the latest release for now", r.forge.Host.Name, r.Version)
	}

	return finding.LatestMoves.New("%s stays the latest release, though there is %s", r.Version, newer).
		WithHint("if %s should be the latest, publish it again", newer)
}

// whyNotLatest is the note for a mark that stays at another tag, whose version is holder.
func (r *Release) whyNotLatest(shown, holder string) *finding.Finding {
	const item = "the mark " + latestItem

	if isTurnedOff := r.TakesLatest != nil && !*r.TakesLatest && !r.IsPrerelease; isTurnedOff && r.declinesLatest() {
		return finding.LatestMoves.New(`%s stays at %s, since the description says "latest: false"`, item, holder)
	}
	if r.wanted.VersionIn(shown) == "" {
		return finding.LatestMoves.New("%s stays at %s, which is another product's release", item, holder).
			WithHint(job.LatestHint)
	}

	return r.WhyStaying(item, holder)
}

func (r *Release) moveLatest(ctx context.Context) error {
	r.history.madeLatest = r.latestMove

	return r.page.MakeLatest(ctx, r.latestMove)
}

// Newer is for a pointer beside an index's releases, which names a version or is empty. It returns the version
// that has a better right to that pointer than this release, or "". Without a named one, any full release counts.
func (r *Release) Newer(ctx context.Context, named string) (string, error) {
	if r.IsForcedLatest {
		return "", nil
	}
	if r.Standing.IsWithdrawn(named) {
		named = ""
	}
	if versions.IsHigher(named, r.Version) {
		return named, nil
	}
	if named != "" && versions.IsHigher(r.Version, named) {
		return "", nil
	}

	latest, err := r.page.Latest(ctx)
	isNoRival := func(tag string) bool {
		return r.isWithdrawn(tag) || (named != "" && tag != r.Tag && r.wanted.VersionIn(tag) != named)
	}
	newest := r.newest(slices.DeleteFunc(r.withOwn(latest.Released), isNoRival))
	if newest == r.Tag {
		return "", err
	}

	return r.wanted.VersionIn(newest), err
}
