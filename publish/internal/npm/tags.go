package npm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

const (
	latestTag = "latest"
	nextTag   = "next"
	// backportTag is for a version that is older than the one with its usual tag. npm wants some tag.
	backportTag = "backport"
)

// usualTag is the one that names the highest release of this kind.
func (r *Registry) usualTag() string {
	if r.IsPrerelease {
		return nextTag
	}

	return latestTag
}

// listed returns a release's version as the registry lists it.
func (r *Registry) listed(version string) string { return withoutBuildData(r.spell(version)) }

// releaseOf is the reverse, for the releases that the job knows. Any other version stays as it is.
func (r *Registry) releaseOf(listed string) string {
	known := slices.Concat([]string{r.Version}, r.Standing.Withdrawn, r.Standing.Good)
	i := slices.IndexFunc(known, func(version string) bool { return r.listed(version) == listed })
	if i < 0 || listed == "" {
		return listed
	}

	return known[i]
}

// hasIn returns a function that reports whether a package has the version of a release.
func (r *Registry) hasIn(now reading) func(string) bool {
	return func(version string) bool { return slices.Contains(now.versions, r.listed(version)) }
}

// holdsByDefault reports whether the tag latest names a pre-release, for want of anything else. A registry gives it to
// a package's first version, whatever that is.
func (r *Registry) holdsByDefault(t *tarball, holder string, now reading) bool {
	isFull := func(version string) bool {
		return version != t.listedVersion() && version != now.tags[nextTag] && !versions.IsPrerelease(version)
	}

	return !r.IsPrerelease && !versions.IsPrerelease(r.Version) && !isFull(holder) &&
		!slices.ContainsFunc(now.versions, isFull)
}

// takesTag reports whether the usual tag should pass from its holder to this release. Of two versions that are
// tied, it goes to the one that is being uploaded, and else stays.
func (r *Registry) takesTag(t *tarball, now reading) bool {
	holder := now.tags[r.usualTag()]
	if holder == t.listedVersion() {
		return false
	}
	if holder == "" || r.IsForcedLatest || r.Standing.IsWithdrawn(r.releaseOf(holder)) || r.holdsByDefault(t, holder, now) {
		return true
	}
	if now.hasRelease {
		return versions.IsHigher(t.listedVersion(), holder)
	}

	return versions.Replaces(t.listedVersion(), holder)
}

// tagFor returns the tag to upload with: the usual one, unless that would move it back.
func (r *Registry) tagFor(t *tarball, now reading) string {
	r.noteTags(t, now)
	if r.staysAt(t, now) != "" {
		return backportTag
	}

	return r.usualTag()
}

// staysAt returns the other version that keeps the usual tag, or "".
func (r *Registry) staysAt(t *tarball, now reading) string {
	holder := now.tags[r.usualTag()]
	if holder == t.listedVersion() || r.takesTag(t, now) {
		return ""
	}

	return holder
}

// noteTags says which tags do not move to this release, and why.
func (r *Registry) noteTags(t *tarball, now reading) {
	if latest := now.tags[latestTag]; r.IsPrerelease && t.isLauncher {
		if !now.exists {
			const note = "this is the first version of %s, so the registry also makes it the latest"
			r.Log.Report(finding.LatestMoves.New(note, t.Name))
		} else if latest != "" && latest != t.listedVersion() {
			r.NoteStaying("the tag "+latestTag, latest)
		}
	}

	holder := r.staysAt(t, now)
	if holder == "" {
		return
	}

	note := r.WhyBehind("the tag "+r.usualTag(), holder)
	if !now.hasRelease {
		note.Message += ", so this one gets the tag " + backportTag
	}
	if r.IsPrerelease && t.isLauncher {
		const hint = "if it should have that tag, run: npm dist-tag add %s@%s %s --registry=%s"
		note = note.WithHint(hint, t.Name, t.listedVersion(), nextTag, r.client.registry)
	}
	r.Log.Report(note)
}

// isTagBehind reports whether the usual tag should move to this release, which the registry has. A deprecated
// release gets no tag, and a tag that is not there has been removed on purpose.
func (r *Registry) isTagBehind(t *tarball, now reading) bool {
	_, hasTag := now.tags[r.usualTag()]

	return now.hasRelease && now.deprecation == "" && (hasTag || r.IsForcedLatest) && r.takesTag(t, now)
}

// isRival reports whether a version has come out during this run, and is meant for the same tag. One that the plan
// saw is no rival, since its owner may have moved the tag away from it.
func (r *Registry) isRival(t *tarball, version string, now reading) bool {
	if r.IsForcedLatest || slices.Contains(t.planned.versions, version) || version == t.listedVersion() {
		return false
	}

	for tag, holder := range now.tags {
		if holder == version && tag != latestTag && tag != r.usualTag() {
			return false
		}
	}

	return versions.IsPrerelease(version) == r.IsPrerelease
}

// rightfulHolder returns the version that the usual tag should name: its holder, this release, or a rival.
func (r *Registry) rightfulHolder(ctx context.Context, t *tarball, now reading) (string, error) {
	highest := now.tags[r.usualTag()]
	if r.isTagBehind(t, now) {
		highest = t.listedVersion()
	}

	for _, version := range now.versions {
		if !r.isRival(t, version, now) || !versions.IsHigher(version, highest) {
			continue
		}

		var rival listing
		isFound, err := r.client.view(ctx, &rival, t.Name+"@"+version)
		if err != nil {
			return "", err
		}
		if isFound && !rival.isDeprecated() {
			highest = version
		}
	}

	return highest, nil
}

// settleTag moves the usual tag until a fresh reading shows it at the highest version. A registry cannot move a tag
// on a condition, so each move, also that of an upload, may have undone another run's.
func (r *Registry) settleTag(ctx context.Context, t *tarball, now reading) error {
	const mostMoves = 5

	tag := r.usualTag()
	for moves := 0; ; moves++ {
		rightful, err := r.rightfulHolder(ctx, t, now)
		if err != nil {
			return err
		}
		if rightful == now.tags[tag] {
			r.logSettledTag(t, moves > 0)

			return nil
		}

		r.logTag(t, job.Planned)
		if moves == mostMoves {
			return r.tagStays(t, now, rightful, fmt.Sprintf("the registry has taken %d moves, and shows none", moves))
		}
		if err := r.moveTag(ctx, t, now, rightful); err != nil {
			return err
		}

		// A registry's cache may show the old tag for a moment.
		pause := time.Duration(moves) * time.Second
		if err := retry.Sleep(ctx, pause, "the registry does not show the tag yet"); err != nil {
			return err
		}
		if now, err = r.look(ctx, t); err != nil {
			return err
		}
	}
}

func (r *Registry) moveTag(ctx context.Context, t *tarball, now reading, version string) error {
	err := retry.Do(ctx, func() error {
		return r.client.write(ctx, "dist-tag", "add", t.Name+"@"+version, r.usualTag())
	})
	if refusal, isRefused := errors.AsType[npmError](err); isRefused {
		return r.tagStays(t, now, version, refusal.Error())
	}

	return err
}

// tagStays is the error for a tag that this run cannot move.
func (r *Registry) tagStays(t *tarball, now reading, rightful, reason string) error {
	tag := r.usualTag()

	const problem = "the tag %s of %s is at %s, and should be at %s: %s"
	const hint = `run "npm login", and then: npm dist-tag add %s@%s %s --registry=%s`

	return finding.Refused.New(problem, tag, t.Name, now.tags[tag], rightful, reason).
		WithHint(hint, t.Name, rightful, tag, r.client.registry)
}

func (r *Registry) logTag(t *tarball, action job.Action) {
	r.Log.Step(t.Name+"@"+r.usualTag(), action, r.client.registry+t.Name)
}

// logSettledTag gives a tag a step only if it has needed one.
func (r *Registry) logSettledTag(t *tarball, hasMoved bool) {
	if hasMoved {
		r.logTag(t, job.Sent)
	} else if r.isTagBehind(t, t.planned) {
		r.logTag(t, job.Present)
	}
}
