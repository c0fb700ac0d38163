package gitrepo

import (
	"context"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
)

// judgePointer decides whether a pointer with other content is replaced.
func (r *Repository) judgePointer(ctx context.Context, own string, old held) (verdict, error) {
	if clientHasNoVersions := r.rules.version == nil; clientHasNoVersions {
		return write, nil
	}

	holder := r.rules.versionOf(old.content)
	scheme := r.rules.schemeOf(own)
	oldScheme := r.rules.schemeOf(old.content)

	onlyGainsScheme := scheme > oldScheme && r.rules.withoutScheme(own) == r.rules.withoutScheme(old.content)
	if holder == r.Version && !onlyGainsScheme {
		return undecided, job.Conflict(old.path, r.clone.remote)
	}
	if scheme > oldScheme {
		return write, nil
	}
	if r.IsForcedLatest || r.mayTakeOver(holder) {
		r.noteNoUpgrade(holder, scheme, oldScheme)

		return write, nil
	}
	if holder == "" {
		const problem = "%s in %s states no version, so it may be newer than this release"

		return undecided, finding.Conflict.New(problem, old.path, r.clone.remote).
			WithHint("give it one, or remove it from the repository")
	}
	if scheme < oldScheme {
		const problem = "%s stays at %s, which has the version_scheme %d"
		const hint = `if this release is newer, state "version_scheme: %d" under formats.homebrew`

		return yield(finding.OlderRelease.New(problem, old.path, holder, oldScheme).WithHint(hint, oldScheme)), nil
	}

	return r.judgeByOrder(ctx, holder, scheme, old)
}

// mayTakeOver reports whether a withdrawal, or the undoing of one, gives this release a pointer whatever the order
// of the versions says.
func (r *Repository) mayTakeOver(holder string) bool {
	return r.Standing.IsWithdrawn(holder) || (r.Task == job.Withdrawing && r.Standing.Outranks(r.Version, holder))
}

// judgeByOrder lets the higher version have the pointer, and of two that are tied the one that comes later.
func (r *Repository) judgeByOrder(ctx context.Context, holder string, scheme int, old held) (verdict, error) {
	if versions.IsHigher(holder, r.Version) {
		return yield(r.WhyStaying(old.path, holder)), nil
	}
	if versions.IsHigher(r.Version, holder) {
		return write, nil
	}

	past := r.pastOf(ctx, old)
	isRepeat := past.has(r.Version)
	if past.err != nil {
		return undecided, past.err
	}
	if isRepeat {
		return yield(r.WhyStaying(old.path, holder)), nil
	}

	r.noteNoUpgrade(holder, scheme, scheme)

	return write, nil
}

// noteNoUpgrade is for a pointer that moves against the order of a client that has schemes.
func (r *Repository) noteNoUpgrade(holder string, scheme, oldScheme int) {
	neededScheme := oldScheme
	if versions.Compare(holder, r.Version) > 0 {
		neededScheme++
	}
	if r.rules.scheme == nil || scheme >= neededScheme || r.Task == job.Withdrawing {
		return
	}

	r.Log.Report(finding.OtherOrder.New("brew upgrade does not take those who have %s to %s", holder, r.Version).
		WithHint(`for that, state "version_scheme: %d" under formats.homebrew from now on`, neededScheme))
}
