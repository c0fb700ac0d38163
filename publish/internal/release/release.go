// Package release brings a release page to the state that a record describes: a draft, then the assets,
// then a comparison, and only then the public.
//
// Start at [Release.Read] and [Release.Send]. compare.go tells what is there from what is not, and notes.go reads a changelog.
package release

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// Release is a [job.Destination], a [job.Host] and a [job.Gate].
type Release struct {
	job.Job
	Options

	forge       forge.Forge
	wanted      forge.Release
	page        forge.Page
	state       forge.State
	todo        difference
	hasAnswered bool     // the host has told Read all that it asked
	hashes      sync.Map // of the assets that were downloaded, by their IDs
}

// Options say how a page differs from that of a project's own, public release.
type Options struct {
	Notes string
	// NotesErr says why there are no notes. Check reports it with all else that is wrong.
	NotesErr     error
	StopsAtDraft bool
	// IsIndex is for a release that only holds files. The host makes its tag, and it is never the latest.
	IsIndex bool
	// IsPointer is for files that name the newest version. They are replaced even in public.
	IsPointer bool
}

// New returns the release with the job's tag and files.
func New(j job.Job, f forge.Forge, o Options) *Release {
	wanted := forge.Release{
		Release:       host.Release{Name: j.Name, Version: j.Version, Tag: j.Tag},
		Title:         j.Title,
		Notes:         o.Notes,
		IsPrerelease:  j.IsPrerelease,
		IsNeverLatest: o.IsIndex,
	}
	for _, file := range j.Files {
		wanted.FileNames = append(wanted.FileNames, file.Name)
	}

	return &Release{Job: j, Options: o, forge: f, wanted: wanted, page: f.Page(wanted, j.Log)}
}

// Read implements [job.Reader].
func (r *Release) Read(ctx context.Context) error {
	err := r.look(ctx)
	r.hasAnswered = job.HasAnswered(err)
	r.logPage(job.Present)
	if len(r.todo.leftovers) > 0 {
		r.Log.PlanChore()
	}

	return err
}

// Check implements [job.Destination].
func (r *Release) Check(ctx context.Context) error {
	var noTag error
	if r.hasAnswered && !r.IsIndex {
		noTag = r.page.CheckTag(ctx)
	}

	return errors.Join(r.NotesErr, r.checkLimits(), noTag)
}

// Address implements [job.Host].
func (r *Release) Address(f job.File) string {
	return r.forge.Downloads(r.wanted.Release) + "/" + host.EscapePath(f.Name)
}

// Awaited implements [job.Gate].
func (r *Release) Awaited() *finding.Finding {
	if !r.StopsAtDraft || r.isPublic() {
		return nil
	}

	return finding.NotPublished.New("the release stops at its draft, and all else waits for it").
		WithHint("publish the draft on its page, and run relgen publish again")
}

// isPublic reports whether anyone can see the release.
func (r *Release) isPublic() bool { return r.state == forge.Public }

// logPage logs the step of the page itself. done is its action if nothing remains to do.
func (r *Release) logPage(done job.Action) {
	if isDone := r.isPublic() || (r.StopsAtDraft && r.state == forge.Draft); !isDone {
		done = job.Planned
	}

	r.Log.Step(r.Tag, done, r.forge.ReleasePage(r.Tag))
}

func (r *Release) logFile(f job.File, action job.Action) {
	item := f.Name
	if r.IsIndex {
		item = r.Tag + "/" + f.Name
	}

	r.Log.Step(item, action, r.Address(f))
}

// look reads the release anew.
func (r *Release) look(ctx context.Context) (err error) {
	r.state, err = r.page.Find(ctx)
	if err != nil {
		return err
	}

	return r.compare(ctx)
}

// Send implements [job.Destination].
func (r *Release) Send(ctx context.Context) error {
	// Someone may have published the draft since the plan, and then nothing may be deleted.
	if len(r.todo.leftovers) > 0 {
		if err := r.look(ctx); err != nil {
			return err
		}
	}

	if err := r.create(ctx); err != nil {
		return err
	}
	if err := r.fill(ctx); err != nil {
		return err
	}
	if r.isPublic() || r.StopsAtDraft {
		return nil
	}

	err := retry.Write(ctx, func() error { return r.page.Finish(ctx) }, func() (bool, error) {
		state, err := r.page.Find(ctx)

		return state == forge.Public, err
	})
	if err == nil {
		r.state = forge.Public
		r.logPage(job.Sent)
	}

	return err
}

func (r *Release) create(ctx context.Context) error {
	if r.state != forge.Absent {
		return nil
	}

	err := retry.Write(ctx, func() error { return r.page.Create(ctx) }, func() (bool, error) {
		err := r.look(ctx)

		return r.state != forge.Absent, err
	})
	if err == nil && r.state == forge.Absent {
		r.state = forge.Draft
	}
	r.logPage(job.Sent)

	return err
}

// fill uploads until a comparison finds nothing to do. A second round mends what a first has damaged.
func (r *Release) fill(ctx context.Context) error {
	const rounds = 3
	for round := 0; len(r.todo.missing)+len(r.todo.leftovers) > 0; round++ {
		if round == rounds {
			return finding.Unavailable.New("%s does not keep the files as they were sent", r.forge.URL()).
				WithHint("check that nothing changes the files or the release meanwhile, and run relgen publish again")
		}

		if err := r.mend(ctx); err != nil {
			return err
		}
		if err := r.compare(ctx); err != nil {
			return err
		}
	}

	return nil
}

// mend removes the leftovers and uploads what is missing.
func (r *Release) mend(ctx context.Context) error {
	if err := r.remove(ctx, r.todo.leftovers); err != nil {
		return err
	}

	for _, f := range r.todo.missing {
		r.Meter.Expect(f.Size)
	}

	for _, files := range job.Stages(r.todo.missing) {
		if err := job.EachUntilError(ctx, files, func(f job.File) error { return r.upload(ctx, f) }); err != nil {
			return err
		}
	}

	return nil
}

func (r *Release) upload(ctx context.Context, f job.File) error {
	err := retry.Write(ctx, func() error { return r.page.Upload(ctx, f) }, func() (bool, error) {
		assets, err := r.assets(ctx)
		if err != nil {
			return false, err
		}

		found, err := r.judge(ctx, f, assets[f.Name], true)
		if err != nil {
			return false, err
		}

		return len(found.missing) == 0, r.remove(ctx, found.leftovers)
	})
	if err != nil {
		return finding.InFile(f.Name, err)
	}

	r.logFile(f, job.Sent)

	return nil
}

func (r *Release) remove(ctx context.Context, assets []forge.Asset) error {
	return job.EachUntilError(ctx, assets, func(a forge.Asset) error {
		return retry.Write(ctx, func() error { return r.page.Delete(ctx, a) }, func() (bool, error) {
			all, err := r.page.Assets(ctx)

			return !slices.ContainsFunc(all, func(other forge.Asset) bool { return other.ID == a.ID }), err
		})
	})
}

// Content returns that of a small asset, or nothing if the release has none of that name.
func (r *Release) Content(ctx context.Context, name string) (content []byte, err error) {
	r.state, err = r.page.Find(ctx)
	if err != nil {
		return nil, err
	}

	assets, err := r.assets(ctx)
	for _, a := range assets[name] {
		if !a.IsBroken {
			return r.forge.Text(ctx, a)
		}
	}

	return nil, err
}

// Newer returns the highest version of a full release in the repository that is later than this one, or "".
func (r *Release) Newer(ctx context.Context) (string, error) { return r.page.Newer(ctx) }
