package job

import (
	"slices"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// State is what an audit has found of an item.
type State string

// The states.
const (
	OK           State = "ok"
	Missing      State = "missing"
	Changed      State = "changed"
	Stale        State = "stale"     // a pointer names the wrong version
	Inapplicable State = "skipped"   // this release does not go there
	Unchecked    State = "unchecked" // it waits for a person, or could not be read
)

// Differs handles the [Conflict] of an item. An audit logs it and goes on, so it gets no error.
func (j Job) Differs(item string, conflict error) error {
	if j.Task != Auditing {
		return conflict
	}

	j.Log.Judge(item, Changed, "")

	return nil
}

// IsExpectedEverywhere reports whether a destination that the record does not list should still have this release.
// It should have the newest, unless that is only what a withdrawal has left.
func (j Job) IsExpectedEverywhere() bool {
	return j.Version == j.Standing.Newest() && !slices.Contains(j.Standing.Fallbacks, j.Version)
}

// AuditPointer logs the state of a pointer by the version that it names, which is "" if it is not there. has says
// which versions the destination could go back to.
func (j Job) AuditPointer(item, holder string, has func(version string) bool) State {
	state, why := j.judgePointer(holder, has)
	j.Log.Judge(item, state, why)

	isUnreleased := !slices.Contains(j.Standing.Good, holder) && !j.Standing.Outranks(j.Version, holder)
	if state == Stale && (j.Standing.IsWithdrawn(holder) || isUnreleased) {
		j.AdviseWithdrawing(item, holder)
	} else if state == Stale && versions.IsHigher(holder, j.Version) {
		j.Log.Advise(item, "with the folder of the release that should be the latest, run: relgen publish --latest")
	}

	return state
}

// AdviseWithdrawing is the way out where an item still offers a version that is withdrawn, or whose page is gone.
func (j Job) AdviseWithdrawing(item, version string) {
	j.Log.Advise(item, "run: relgen withdraw "+text.Shell(version)+" --reason TEXT")
}

func (j Job) judgePointer(holder string, has func(version string) bool) (state State, why string) {
	s := j.Standing
	if s.IsWithdrawn(holder) && s.Successor(holder, has) == "" {
		return Unchecked, "still names " + holder + ", which is withdrawn, and has nowhere to go"
	}
	if s.IsWithdrawn(holder) {
		return Stale, "names " + holder + ", which is withdrawn"
	}
	if holder == j.Version {
		return OK, ""
	}
	if j.IsPrerelease || s.IsWithdrawn(j.Version) {
		return Inapplicable, ""
	}

	if holder == "" && j.Version == s.Newest() {
		return Missing, ""
	}
	if isAhead := j.Version != s.Newest() && !s.Outranks(j.Version, holder); isAhead || holder == "" {
		return Inapplicable, ""
	}

	wasNeverThere := slices.Contains(s.Fallbacks, j.Version) && !has(j.Version) && slices.Contains(s.Good, holder)
	if wasNeverThere {
		return Unchecked, "names " + holder + " since a withdrawal, until someone publishes " + j.Version + " there"
	}

	return Stale, "names " + holder + ", and not " + j.Version
}
