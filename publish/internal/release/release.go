// Package release brings a release page to the state that a record describes: a draft, then the record, then the
// assets, and only then the public. Other runs may be at work on the same page.
//
// Start at [Release.Read] and [Release.Send]. compare.go tells what is there from what is not, record.go says
// whose draft it is, matrix.go is for runs that each have some of the builds, and retreat.go cleans up after a lost
// race. notes.go puts the page's text together, latest.go looks after the host's mark, and withdraw.go takes a
// release back.
package release

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// Release is a [job.Destination], a [job.Host] and a [job.Gate].
type Release struct {
	job.Job
	Options

	forge  forge.Forge
	wanted forge.Release
	page   forge.Page

	assetFiles  []job.File // the job's files, but for those of the record
	recordFiles []job.File // the record and then its signatures; none if they cannot go up

	// These are the result of the last look.
	view        forge.View
	todo        difference
	latestMove  string // the tag that should become the latest, or ""
	hasAnswered bool   // the host has told all that was asked
	// lackingChoice is the mark that the page still needs, if the user puts this release before a higher one.
	lackingChoice *catalog.Mark

	history history
	hashes  sync.Map // of the assets that were downloaded, by their IDs
}

// Options say how a page differs from that of a project's own, public release.
type Options struct {
	Notes        Notes
	StopsAtDraft bool
	// TakesLatest says whether a full release gets the host's mark "latest". If it is nil, the versions decide.
	TakesLatest *bool
	// IsIndex is for a release that only holds files. The host makes its tag, and it is never the latest.
	IsIndex bool
	// IsPointer is for files that name the newest version. An asset of such a name that Read has seen is
	// replaced, even in a public release.
	IsPointer bool
}

// New returns the release with the job's tag and files.
func New(j job.Job, f forge.Forge, o Options) *Release {
	r := &Release{Job: j, Options: o, forge: f}
	r.assetFiles = slices.DeleteFunc(slices.Clone(j.Files), job.File.IsOfRecord)
	r.recordFiles = slices.DeleteFunc(slices.Clone(j.Files), func(file job.File) bool { return !file.IsOfRecord() })
	if reason := r.whyNoRecord(r.recordFiles); reason != "" && len(r.recordFiles) > 0 {
		j.Log.Report(notUploaded(reason))
		r.recordFiles = nil
	}

	r.wanted = forge.Release{
		Release:       host.Release{Name: j.Name, Version: j.Version, Tag: j.Tag},
		Title:         j.Title,
		Notes:         o.Notes.Text(),
		IsPrerelease:  j.IsPrerelease,
		MakesTag:      o.IsIndex,
		FileNames:     namesOf(r.assetFiles),
		OptionalNames: namesOf(r.recordFiles),
	}
	r.page = f.Page(r.wanted, j.Log)

	return r
}

func namesOf(files []job.File) (names []string) {
	for _, f := range files {
		names = append(names, f.Name)
	}

	return names
}

// Read implements [job.Reader]. What it finds on the page counts as left by earlier runs.
func (r *Release) Read(ctx context.Context) error {
	r.history.startAnew()
	err := r.look(ctx)
	if err == nil && r.nextStep() != nil {
		r.Log.PlanChore()
	}
	if err == nil && r.IsDryRun {
		return r.foreseeLatest(ctx)
	}

	return err
}

// look reads the release anew, finds what remains to do, and logs each item.
func (r *Release) look(ctx context.Context) (err error) {
	// An asset that is gone by the time of its download means that the listing is already out of date.
	const attempts = 3
	for range attempts {
		if err = r.lookOnce(ctx); !errors.Is(err, errAssetGone) {
			break
		}
	}

	r.hasAnswered = job.HasAnswered(err)
	if r.hasAnswered {
		r.logPage()
	}
	if err != nil {
		return err
	}

	if mark := r.withdrawal(); mark != nil && r.Task == job.Publishing {
		return Refuse(*mark)
	}

	r.warnOfOtherMark()
	if r.Task == job.Auditing {
		return r.auditLatest(ctx)
	}

	return r.readLatest(ctx)
}

func (r *Release) lookOnce(ctx context.Context) error {
	view, err := r.page.Look(ctx)
	if !job.HasAnswered(err) {
		return err
	}

	r.view = view
	r.history.see(view)

	return errors.Join(err, r.compare(ctx))
}

// Check implements [job.Destination].
func (r *Release) Check(ctx context.Context) error {
	var noTag error
	if r.hasAnswered && !r.IsIndex && !r.IsRehearsal {
		noTag = r.page.CheckTag(ctx)
	}

	return errors.Join(r.checkNotes(ctx), r.checkLimits(), r.checkMutable(), noTag)
}

// Address implements [job.Host].
func (r *Release) Address(f job.File) string {
	return r.forge.Downloads(r.wanted.Release) + "/" + host.EscapePath(f.Name)
}

// IsPrivate implements [job.Host].
func (r *Release) IsPrivate(ctx context.Context) (bool, error) { return r.forge.IsPrivate(ctx) }

// Awaited implements [job.Gate].
func (r *Release) Awaited() *finding.Finding {
	if !r.StopsAtDraft || r.isPublic() {
		return nil
	}

	return finding.NotPublished.New("the release stops at its draft, and all else waits for it").
		WithHint("publish the draft on its page, and run relgen publish again")
}

// Abandon logs that nothing which Read has planned is done.
func (r *Release) Abandon() {
	if r.hasAnswered && !r.isPublic() {
		r.Log.Step(r.Tag, job.Skipped, "")
	}
}

// View returns the release as it was at the last look.
func (r *Release) View() forge.View { return r.view }

// pageNotes returns the page's text, which is empty if there is no page.
func (r *Release) pageNotes() string {
	if r.view.Notes == nil {
		return ""
	}

	return *r.view.Notes
}

func (r *Release) isPublic() bool  { return r.view.State == forge.Public }
func (r *Release) isDraft() bool   { return r.view.State == forge.Draft }
func (r *Release) address() string { return r.forge.ReleasePage(r.Tag) }

// warnOfOtherMark is for a public release that someone else has made. relgen does not change its mark.
func (r *Release) warnOfOtherMark() {
	mark := r.view.IsPrerelease
	if r.IsIndex || !r.isPublic() || mark == nil || *mark == r.IsPrerelease || catalog.HasWithdrawal(r.pageNotes()) {
		return
	}

	problem := "%s is marked as a pre-release, and %s is a full release"
	if r.IsPrerelease {
		problem = "%s is marked as a full release, and %s is a pre-release"
	}
	r.Log.Report(finding.OtherMark.New(problem, r.address(), r.Version).
		WithHint(`change the mark on that page, or state "prerelease" in the description`))
}

// logPage logs the step of the page itself.
func (r *Release) logPage() {
	isDone := r.isPublic() || (r.StopsAtDraft && r.isDraft())
	r.Log.Step(r.Tag, actionOf(isDone && !r.lacksNotes(), r.history.hasWrittenPage), r.address())
}

func (r *Release) logFile(f job.File, action job.Action) {
	r.Log.Step(r.itemOf(f), action, r.Address(f))
}

// itemOf is what the log calls a file.
func (r *Release) itemOf(f job.File) string {
	if r.IsIndex {
		return r.Tag + "/" + f.Name
	}

	return f.Name
}

// actionOf calls an item sent only once it has been seen.
func actionOf(isThere, isOwnWork bool) job.Action {
	if !isThere {
		return job.Planned
	}
	if isOwnWork {
		return job.Sent
	}

	return job.Present
}

// Content downloads a small asset that the last look has seen. It returns nothing if there is none of that name.
func (r *Release) Content(ctx context.Context, name string, largest int64) ([]byte, error) {
	a := r.served(name)
	if a == nil {
		return nil, nil
	}
	if a.Size > largest {
		return nil, finding.OverLimit.New("%s at %s has over %d bytes", name, r.address(), largest).
			WithHint("find out who has put it there")
	}

	return r.text(ctx, *a)
}
