package gitrepo

import (
	"context"
	"time"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

// skipped is a destination that a pre-release passes by. It needs no token, and cannot fail.
type skipped struct{ repository *Repository }

func (s skipped) Read(ctx context.Context) error {
	r := s.repository
	r.logAll(job.Skipped, "")
	r.NoteStaying(r.Files[0].Name, r.glanceAtPointer(ctx))

	return nil
}

func (skipped) Check(context.Context) error { return nil }
func (skipped) Send(context.Context) error  { return nil }

// glanceAtPointer returns the version that the repository's pointer names. It serves only a note, so it makes one
// short attempt, and returns "" after any fault.
func (r *Repository) glanceAtPointer(ctx context.Context) string {
	const longest = 15 * time.Second

	ctx, stop := context.WithTimeout(retry.Never(ctx), longest)
	defer stop()

	pointer := r.Files[0]
	if pointer.Role != record.Pointer || r.open(ctx) != nil {
		return ""
	}

	tip, err := r.clone.tip(ctx, r.branch)
	if err != nil {
		return ""
	}

	old, err := r.heldFor(ctx, tip, pointer)
	if err != nil {
		return ""
	}

	return r.rules.versionOf(old.content)
}
