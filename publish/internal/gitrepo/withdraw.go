package gitrepo

import (
	"cmp"
	"context"
	"path"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

// Withdraw implements [job.Withdrawer]. It publishes an earlier pointer again, from the repository's own history.
func (r *Repository) Withdraw(ctx context.Context, w job.Withdrawal) error {
	if r.rules.version == nil {
		return r.leaveManifests(ctx, w)
	}

	return r.restore(ctx, w, r)
}

// restore makes the job that of the pointer's successor, and then lets the destination publish that.
func (r *Repository) restore(ctx context.Context, w job.Withdrawal, destination job.Destination) error {
	pointer := r.Files[0]
	old, err := r.heldNow(ctx, pointer)
	if err != nil {
		return err
	}

	holder := r.rules.versionOf(old.content)
	past := r.pastOf(ctx, old)
	successor := r.MovesTo(w, holder, past.has)
	if past.err != nil {
		return past.err
	}

	if w.Fallback != "" || successor != "" {
		r.LeaveBehindNewest(cmp.Or(successor, holder), r.page)
	}
	if successor == "" {
		r.logStaying(pointer, holder)

		return nil
	}

	restored, err := pointer.WithContent(r.Scratch, []byte(withLineEnd(past.contents[successor])))
	if err != nil {
		return err
	}

	r.ownSubject = "Withdraw " + r.Name + " " + r.Version + ", back to " + successor
	if w.IsUndo {
		r.ownSubject = "Restore " + r.Name + " " + successor
	}
	r.Files = []job.File{restored}
	r.Version = successor

	return r.publishThrough(ctx, destination)
}

// publishThrough takes the steps of a publication. destination is the repository itself, or its pull request.
func (r *Repository) publishThrough(ctx context.Context, destination job.Destination) error {
	if err := destination.Read(ctx); err != nil {
		return err
	}
	if r.IsDryRun || !r.Log.HasWork() {
		return destination.Check(ctx)
	}

	return destination.Send(ctx)
}

// heldNow returns what the branch holds in a file's place.
func (r *Repository) heldNow(ctx context.Context, f job.File) (held, error) {
	if err := r.open(ctx); err != nil {
		return held{}, err
	}

	tip, err := r.clone.tip(ctx, r.branch)
	if err != nil {
		return held{}, err
	}

	return r.heldFor(ctx, tip, f)
}

// withLineEnd gives back to a text that git has shown the end of its last line.
func withLineEnd(content string) string {
	if strings.Contains(content, "\r\n") {
		return content + "\r\n"
	}

	return content + "\n"
}

// logStaying is for a pointer without a successor.
func (r *Repository) logStaying(pointer job.File, holder string) {
	switch {
	case r.Standing.IsWithdrawn(holder):
		r.LeaveStranded(pointer.Name, r.clone.remote, holder)
	case holder == "":
		r.Log.Step(pointer.Name, job.Skipped, r.page)
	default:
		r.Log.Step(pointer.Name, job.Present, r.page)
	}
}

// leaveManifests is for a repository that keeps each version's manifests. Removing those is not relgen's to do.
func (r *Repository) leaveManifests(ctx context.Context, w job.Withdrawal) error {
	old, err := r.heldNow(ctx, r.Files[0])
	if err == nil {
		r.askForRemoval(w, old.exists, r.clone.remote)
	}

	return err
}

func (r *Repository) askForRemoval(w job.Withdrawal, isThere bool, address string) {
	item := r.Files[0].Name
	if r.rules.hasVersionFolders {
		item = path.Dir(item)
	}

	if !isThere || w.IsUndo {
		r.Log.Step(item, job.Skipped, "")

		return
	}

	note := finding.Manual.New("it still lists %s", r.Version).WithHint("remove %s at %s", item, address)
	r.LeaveToUser(item, address, note)
}
