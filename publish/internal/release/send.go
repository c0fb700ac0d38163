package release

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// step is one change to the page.
type step struct {
	aim    string  // says what it does
	assets []int64 // the IDs of those that it removes
	take   func(context.Context) error
}

// Send implements [job.Destination]. It takes one step at a time, and looks again after each. So it knows that a
// step has worked, and decides the next on what is there now.
func (r *Release) Send(ctx context.Context) error {
	err := r.takeSteps(ctx)
	if err != nil && job.HasAnswered(err) {
		return errors.Join(err, r.retreat(ctx))
	}

	return err
}

func (r *Release) takeSteps(ctx context.Context) error {
	// The plan may be old, and nothing is changed on the strength of that.
	if r.nextStep() != nil {
		if err := r.look(ctx); err != nil {
			return err
		}
	}

	const mostRepeats, pause = 3, 200 * time.Millisecond
	repeats := map[string]int{}
	for next := r.nextStep(); next != nil; next = r.nextStep() {
		if repeats[next.aim] == mostRepeats {
			const problem = "%s takes the request to %s, but does not show the result"

			return finding.Unavailable.New(problem, r.forge.URL(), next.aim).
				WithHint("check that nothing else changes the release, and run relgen publish again")
		}

		// A host may be slow to show a change.
		if err := retry.Sleep(ctx, time.Duration(repeats[next.aim])*pause, ""); err != nil {
			return err
		}
		repeats[next.aim]++

		if err := r.takeAndLook(ctx, *next); err != nil {
			return err
		}
	}

	return nil
}

// takeAndLook takes a step, and repeats it after a passing fault as long as it is still the next.
func (r *Release) takeAndLook(ctx context.Context, s step) error {
	isFresh := false
	hasMovedOn := func() (bool, error) {
		isFresh = true
		err := r.look(ctx)
		next := r.nextStep()

		return err == nil && (next == nil || next.aim != s.aim || !slices.Equal(next.assets, s.assets)), err
	}

	take := func() error {
		isFresh = false
		err := s.take(ctx)
		if !forge.IsStale(err) {
			return err
		}

		// Another run may have taken the step, or made it pointless.
		if movedOn, unread := hasMovedOn(); movedOn || unread != nil {
			return unread
		}

		return err
	}

	err := retry.Write(ctx, take, hasMovedOn)
	if isFresh {
		return err
	}

	// It looks after a failure too, since part of the step may have worked.
	return cmp.Or(err, r.look(ctx))
}

// nextStep returns what the last look calls for, or nil.
func (r *Release) nextStep() *step {
	if r.view.HasSpare {
		return &step{aim: "remove a second draft", take: r.dropSpare}
	}
	if r.view.State == forge.Absent {
		return &step{aim: "make a draft", take: r.writingPage(r.page.Create)}
	}
	if next := r.fileStep(); next != nil {
		return next
	}
	if r.lacksNotes() {
		setNotes := func(ctx context.Context) error { return r.page.SetNotes(ctx, r.wanted.Notes) }

		return &step{aim: "add the release's text", take: r.writingPage(setNotes)}
	}
	if !r.isPublic() && !r.StopsAtDraft {
		return &step{aim: "make the release public", take: r.writingPage(r.finish)}
	}
	if r.latestMove != "" {
		return &step{aim: "make " + r.latestMove + " the latest", take: r.moveLatest}
	}
	if r.lackingChoice != nil {
		return &step{aim: "note that the release is the latest by choice", take: r.markAsChosen}
	}

	return nil
}

// fileStep settles the record before it touches any other file.
func (r *Release) fileStep() *step {
	var ofRecord difference
	if len(r.recordFiles) > 0 {
		ofRecord = r.todo.about(r.recordFiles[0].Name)
	}

	for _, d := range []difference{ofRecord, r.todo} {
		if len(d.leftovers) > 0 {
			return r.removal(d.leftovers)
		}

		for _, files := range job.Stages(d.missing) {
			if len(files) > 0 {
				return r.upload(files)
			}
		}
	}

	return nil
}

func (r *Release) writingPage(write func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		err := write(ctx)
		if !forge.IsDuplicate(err) {
			r.history.hasWrittenPage = true
		}

		return err
	}
}

func (r *Release) finish(ctx context.Context) error {
	isLatest, err := r.willBeLatest(ctx)
	if err != nil {
		return err
	}

	r.history.hasFinished = true

	return r.page.Finish(ctx, isLatest)
}

func (r *Release) dropSpare(ctx context.Context) error {
	return r.page.DropSpare(ctx, func(a forge.Asset) bool { return r.history.isOwn(a, true) })
}

func (r *Release) upload(files []job.File) *step {
	uploadOne := func(ctx context.Context, f job.File) error {
		r.Meter.Expect(f.Size)
		id, err := r.page.Upload(ctx, f)
		if !forge.IsDuplicate(err) {
			r.history.noteUpload(f.Name, id)
		}
		if f.Role == job.OwnRecord && forge.IsRefusedKind(err) {
			r.goWithoutRecord(r.forge.URL() + " takes no such file")

			return nil
		}
		if err != nil && !finding.Is(err, finding.FileChanged) {
			return finding.InFile(f.Name, err)
		}

		return err
	}

	return &step{
		aim: "store " + finding.List(namesOf(files)),
		take: func(ctx context.Context) error {
			return job.EachUntilError(ctx, files, func(f job.File) error { return uploadOne(ctx, f) })
		},
	}
}

func (r *Release) removal(assets []forge.Asset) *step {
	var names []string
	var ids []int64
	for _, a := range assets {
		names = append(names, a.Name)
		ids = append(ids, a.ID)
	}

	return &step{
		aim:    "remove " + finding.List(names),
		assets: ids,
		take:   func(ctx context.Context) error { return r.remove(ctx, assets) },
	}
}

func (r *Release) remove(ctx context.Context, assets []forge.Asset) error {
	if r.isDraft() {
		if err := r.renewPageText(ctx, assets); err != nil {
			return err
		}

		// The very last request before a deletion asks whether that is still allowed.
		if isDraft, err := r.page.IsStillDraft(ctx); !isDraft {
			return err
		}
	}

	return job.EachUntilError(ctx, assets, func(a forge.Asset) error {
		err := r.page.Delete(ctx, a)
		if !forge.IsStale(err) {
			r.history.noteDeletion(a)
		}

		return err
	})
}
