package publish

import (
	"context"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/order"
	"github.com/relgen/relgen/publish/internal/retry"
)

// WithdrawOptions are the argument and the flags of "relgen withdraw". They need a Version, and a Reason or Undo.
type WithdrawOptions struct {
	Description string
	Version     string
	Reason      string   // that users will read
	Undo        bool     // take a withdrawal back
	Only        []string // a part of the description's destinations
	DryRun      bool     // plan, but change nothing

	// Waiting and LendTerminal are as in [Options].
	Waiting      func(build.Finding)
	LendTerminal func() (giveBack func())
}

// WithdrawReport says what [Withdraw] did, or in a dry run would do. Its Notes are empty.
type WithdrawReport struct {
	Report
	// Fallback is the version that users get afterwards. It is empty if none is left.
	Fallback string
}

// longestReason leaves the page room for its own text, and fits npm's limit.
const longestReason = 400

// Withdraw keeps new users from a release, and deletes nothing, so whoever has pinned it can still install it. It
// needs no file but the description. Once the page is marked, a destination that fails does not hold the others back.
// A second run goes on where the first has ended. The report is never nil.
func Withdraw(ctx context.Context, o WithdrawOptions) (*WithdrawReport, error) {
	wanted := job.Withdrawal{Reason: text.OneLine(text.Printable(o.Reason)), IsUndo: o.Undo}
	if err := checkWithdrawal(o.Version, wanted); err != nil {
		return &WithdrawReport{}, err
	}

	project, err := loadPublished(o.Description, o.Version)
	if err != nil {
		return &WithdrawReport{}, err
	}

	w := &withdrawal{
		publication: publication{
			project:      project,
			task:         job.Withdrawing,
			only:         o.Only,
			isDryRun:     o.DryRun,
			meter:        work.NewMeter(nil),
			lendTerminal: o.LendTerminal,
		},
		wanted: wanted,
	}
	err = w.inScratch(retry.Announcing(ctx, o.Waiting), w.run)

	return w.report(), err
}

func checkWithdrawal(version string, w job.Withdrawal) error {
	switch {
	case version == "":
		return finding.Usage.New("name the version to withdraw")
	case w.IsUndo == (w.Reason != ""):
		return finding.Usage.New("give either --reason or --undo")
	case utf8.RuneCountInString(w.Reason) > longestReason:
		return finding.Usage.New("the reason has over %d characters", longestReason).WithHint("link to the details")
	}

	return nil
}

// withdrawal is one run.
type withdrawal struct {
	publication
	wanted job.Withdrawal

	wasWithdrawn bool
	targets      []*order.Target
	findings     []finding.Finding
}

func (w *withdrawal) run(ctx context.Context) error {
	chosen, err := w.choose()
	if err != nil {
		return err
	}
	if err := w.findRelease(ctx); err != nil {
		return err
	}

	// A damaged record is a reason to withdraw, and must not stand in the way.
	recorded, err := w.download(ctx)
	if err != nil {
		w.note(finding.Unchecked.New("the record is not used: %s", finding.Of(err)[0].Message))
	}
	files, _ := w.withStandIns(recorded, chosen)

	var page, others []*order.Target
	for _, d := range chosen {
		switch {
		case d.sets[0] == record.Assets:
			page = append(page, w.newTarget(ctx, d, nil))
		case canOpen(d, files):
			others = append(others, w.newTarget(ctx, d, files))
		default:
			w.targets = append(w.targets, w.unknownTarget(d))
		}
	}
	w.targets = slices.Concat(page, others, w.targets)

	// The page remembers the withdrawal. So it is marked before all else, and cleared after all else.
	if w.wanted.IsUndo {
		w.serve(ctx, others)
		if !slices.ContainsFunc(others, hasFailed) {
			w.serve(ctx, page)
		}
	} else {
		w.serve(ctx, page)
		if !slices.ContainsFunc(page, isUnmarked) {
			w.serve(ctx, others)
		}
	}

	if err := (&order.Order{Targets: w.targets}).Errors(); err != nil {
		return err
	}

	return w.checkRemembered(ctx, len(page) > 0)
}

func hasFailed(t *order.Target) bool { return t.Err != nil }

// isUnmarked reports whether the page has failed before its first step was done.
func isUnmarked(page *order.Target) bool {
	steps := page.Log.Steps()

	return page.Err != nil && (len(steps) == 0 || steps[0].Action == job.Planned)
}

// checkRemembered says so if no page remembers the withdrawal. A version of which there is no trace at all is an error.
func (w *withdrawal) checkRemembered(ctx context.Context, servesPage bool) error {
	if w.wanted.HasPage && !servesPage && !w.wasWithdrawn && !w.wanted.IsUndo {
		w.note(finding.Manual.New("the page is not marked, so publish and status do not know of this withdrawal").
			WithHint("run relgen withdraw again with --only release"))
	}
	if w.wanted.HasPage {
		return nil
	}

	if !slices.ContainsFunc(w.targets, hasFoundWork) && !w.project.hasTag(ctx, w.release.Tag) {
		w.targets = nil // their steps would speak of a release that is none

		return w.project.noSuchRelease(w.release.Version)
	}
	w.note(finding.Unchecked.New("%s has no release page, so nothing remembers this withdrawal", w.release.Version))

	return nil
}

// hasFoundWork reports whether a destination had something to change, or to leave to the user.
func hasFoundWork(t *order.Target) bool {
	isWork := func(step job.Step) bool { return step.Action != job.Present && step.Action != job.Skipped }

	return t.Destination != nil && slices.ContainsFunc(t.Log.Steps(), isWork)
}

// findRelease settles the release, and the standing that the run is to bring about. A version whose page was deleted
// can still be withdrawn from the other destinations.
func (w *withdrawal) findRelease(ctx context.Context) error {
	releases, err := w.project.readCatalog(ctx, record.Record{})
	if err != nil {
		return err
	}

	version := w.project.chosenVersion
	w.wanted.HasPage = releases.Find(version) != nil
	if !w.wanted.HasPage && w.wanted.IsUndo {
		return w.project.noSuchRelease(version)
	}
	if !w.wanted.HasPage {
		releases = append(releases, entryWithoutPage(version, releases))
	}

	own := releases.Find(version)
	if err := w.project.checkChosenTag(*own); err != nil {
		return err
	}

	old := own.Withdrawal
	w.wasWithdrawn = old != nil
	wasNewest := releases.Standing().Newest() == version

	own.Withdrawal = nil
	if !w.wanted.IsUndo {
		own.Withdrawal = &catalog.Mark{}
	}
	w.standing = releases.Standing()
	w.release = emitted.Release{Record: w.project.recordOf(*own)}

	if !w.wanted.IsUndo && (wasNewest || (old != nil && old.Fallback != "")) {
		w.wanted.Fallback = w.standing.Newest()
	}
	if old != nil {
		w.keepReason(old.Reason)
	} else if w.wanted.IsUndo {
		w.note(finding.Withdrawn.New("the page of %s is not marked as withdrawn", version).AsNote())
	}

	return nil
}

func (w *withdrawal) keepReason(old string) {
	if !w.wanted.IsUndo && w.wanted.Reason != old {
		const note = "%s is withdrawn already, and keeps its reason: %s"
		w.note(finding.Withdrawn.New(note, w.release.Version, old).AsNote())
	}

	w.wanted.Reason = old
}

// entryWithoutPage spells a version's tag as that of the last release, if there is one.
func entryWithoutPage(version string, releases catalog.Catalog) catalog.Entry {
	e := catalog.Entry{Tag: "v" + version, Version: version, IsFull: !versions.IsPrerelease(version)}
	if len(releases) > 0 {
		last := releases[len(releases)-1]
		e.Tag = strings.Replace(last.Tag, last.Version, version, 1)
	}

	return e
}

// unknownTarget is for a destination whose files only a record could name.
func (w *withdrawal) unknownTarget(d entry) *order.Target {
	t := &order.Target{Job: w.newJob(d, nil)}
	if !w.wanted.IsUndo {
		note := finding.Manual.New("no record says what it holds of this release").
			WithHint("if it lists %s, remove that", t.Version)
		t.LeaveToUser(w.release.Title(), "", note)
	}

	return t
}

// serve withdraws from some targets side by side.
func (w *withdrawal) serve(ctx context.Context, targets []*order.Target) {
	var running sync.WaitGroup
	for _, t := range targets {
		if t.Err == nil {
			running.Go(func() { t.Err = t.Destination.(job.Withdrawer).Withdraw(ctx, w.wanted) })
		}
	}
	running.Wait()
}

func (w *withdrawal) note(f *finding.Finding) { w.findings = append(w.findings, *f) }

func (w *withdrawal) report() *WithdrawReport {
	r := &WithdrawReport{Fallback: w.standing.Newest()}
	r.Name = w.release.Name
	r.Version = w.release.Version
	r.Tag = w.release.Tag
	r.Prerelease = w.release.Prerelease

	r.Findings = w.findings
	for _, t := range w.targets {
		r.addSteps(t, false)
		r.Findings = append(r.Findings, t.Log.Findings()...)
	}
	r.Findings = finding.Allow(finding.Merge(r.Findings), w.project.Allow)

	return r
}
