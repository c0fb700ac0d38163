package build

import "github.com/relgen/relgen/internal/finding"

// Finding is an error, a warning or a note, with a stable Code, a Level, a
// Message, a Hint and the Files concerned. Errors wrap a pointer to one.
// Each Code is one of the constants such as [CodeConflict].
type Finding = finding.Finding

// Level says how much a [Finding] weighs.
type Level = finding.Level

// The levels.
const (
	LevelError   = finding.Error   // it ends the run
	LevelWarning = finding.Warning // it ends a strict run
	LevelNote    = finding.Note
)

// Findings lists all that an error from one of relgen's packages holds. What has no code of its own gets
// [CodeFailed].
func Findings(err error) []Finding { return finding.Of(err) }
