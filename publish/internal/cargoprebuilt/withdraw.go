package cargoprebuilt

import (
	"context"
	"errors"
	"slices"

	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// readPointer returns the version that the stable index names, and a function that says which versions the index has.
func (x *Index) readPointer(ctx context.Context) (named string, has func(version string) bool, err error) {
	listed, err := x.forge.Releases(ctx)
	if err != nil {
		return "", nil, err
	}

	has = func(version string) bool {
		return slices.ContainsFunc(listed, func(r forge.Listed) bool { return r.Tag == x.Package()+"-"+version })
	}
	named, err = x.namedIn(ctx, x.viewer)

	return named, has, err
}

func (x *Index) audit(ctx context.Context) error {
	isRecorded := !x.Files[0].IsStandIn()
	if isRecorded {
		if err := x.own.Read(ctx); err != nil {
			return err
		}
	}

	named, has, err := x.readPointer(ctx)
	if err != nil {
		return err
	}

	x.Log.Step(x.stableItem(), job.Skipped, x.forge.ReleasePage(stableTag))
	if x.AuditPointer(x.stableItem(), named, has) != job.OK {
		return nil
	}

	isPrivate, err := x.forge.IsPrivate(ctx)
	if isPrivate {
		x.Log.Judge(x.stableItem(), job.Unchecked, "needs a login, since the index is private")
	}

	return err
}

// Withdraw implements [job.Withdrawer]. The version's own release stays, for those who have pinned it.
func (x *Index) Withdraw(ctx context.Context, w job.Withdrawal) error {
	return untilUndisturbed(ctx, func(ctx context.Context) error { return x.moveStable(ctx, w) })
}

func (x *Index) moveStable(ctx context.Context, w job.Withdrawal) error {
	named, has, err := x.readPointer(ctx)
	if err != nil {
		return err
	}

	successor := x.MovesTo(w, named, has)
	if wasCutShort := named == "" && has(x.Version); wasCutShort {
		successor = x.Standing.Successor(named, has)
	}

	page := x.forge.ReleasePage(stableTag)
	switch {
	case successor != "":
		return x.replaceStable(ctx, named, successor)
	case x.Standing.IsWithdrawn(named):
		x.LeaveStranded(x.stableItem(), page, named)
	case named == "":
		x.Log.Step(x.stableItem(), job.Skipped, "")
	default:
		x.Log.Step(x.stableItem(), job.Present, page)
	}

	return nil
}

// replaceStable changes the stable index, as long as it still names what was read.
func (x *Index) replaceStable(ctx context.Context, named, successor string) error {
	if err := x.aimAt(successor); err != nil {
		return err
	}

	now, err := x.namedIn(ctx, x.stable)
	if err != nil {
		return err
	}
	if now != named {
		return job.Conflict(x.stableItem(), x.forge.URL())
	}

	if err := errors.Join(x.stable.Check(ctx), x.checkWouldBeMutable()); err != nil || x.IsDryRun {
		return err
	}

	return x.stable.Send(ctx)
}
