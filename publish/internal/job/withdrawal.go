package job

import (
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// MovesTo returns the version to which a withdrawal moves a pointer, or "". It moves only one that names a withdrawn
// version. An undo moves one only to the release that is back.
func (j Job) MovesTo(w Withdrawal, holder string, has func(version string) bool) string {
	if j.Standing.IsWithdrawn(holder) {
		return j.Standing.Successor(holder, has)
	}
	if w.IsUndo && holder != "" && j.Standing.Successor(holder, has) == j.Version {
		return j.Version
	}

	return ""
}

// LeaveToUser logs a step of a withdrawal that only a person can take. The note says what to do.
func (j Job) LeaveToUser(item, address string, note *finding.Finding) {
	j.Log.Step(item, Manual, address)
	j.Log.Report(note)
}

// LeaveStranded is [Job.LeaveToUser] for a pointer that names a withdrawn version, and has no other to go back to.
func (j Job) LeaveStranded(item, address, holder string) {
	note := finding.Manual.New("%s stays at %s, since there is no earlier release for it", item, holder).
		WithHint("publish a fix, whose version may be lower; or remove it by hand at %s", address)
	j.LeaveToUser(item, address, note)
}

// LeaveBehindNewest is [Job.LeaveToUser] for a pointer that has only reached an older version, since its destination
// has never had the newest. It does nothing for any other pointer.
func (j Job) LeaveBehindNewest(reached, address string) {
	newest := j.Standing.Newest()
	if newest == "" || reached == "" || j.Standing.IsWithdrawn(reached) || !j.Standing.Outranks(newest, reached) {
		return
	}

	const hint = "with that release's folder, run: relgen publish --version %s --only %s"
	note := finding.Manual.New("its users get %s, since it has never had %s", reached, newest).
		WithHint(hint, text.Shell(newest), j.Log.Destination)
	j.LeaveToUser(j.Name+" "+newest, address, note)
}
