package job

import (
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
)

// LatestHint is the way to move a pointer that stays.
const LatestHint = "if this release should be the latest, run relgen publish --latest"

// NoteStaying says at which version a pointer stays, and why it does not move to this release.
func (j Job) NoteStaying(pointer, holder string) { j.Log.Report(j.WhyStaying(pointer, holder)) }

// WhyStaying returns the note of [Job.NoteStaying]. For a pre-release, holder may be empty.
func (j Job) WhyStaying(pointer, holder string) *finding.Finding {
	if j.IsPrerelease && holder == "" {
		return finding.Prerelease.New("a pre-release is not published there")
	}
	if j.IsPrerelease {
		return finding.Prerelease.New("%s stays at %s, since this is a pre-release", pointer, holder)
	}

	return j.WhyBehind(pointer, holder)
}

// WhyBehind returns the note on a pointer that this release could take, but which stays at another version.
func (j Job) WhyBehind(pointer, holder string) *finding.Finding {
	reason := "which someone has chosen"
	if versions.IsHigher(holder, j.Version) {
		reason = "which is later than this release"
	} else if versions.AreTied(holder, j.Version) {
		reason = "which was published after this release"
	}

	note := finding.OlderRelease.New("%s stays at %s, %s", pointer, holder, reason)
	if j.IsPrerelease {
		return note
	}

	return note.WithHint(LatestHint)
}
