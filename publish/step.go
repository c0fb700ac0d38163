package publish

import "github.com/relgen/relgen/publish/internal/job"

// Step is one item of one destination.
type Step = job.Step

// Action says what became of an item.
type Action = job.Action

// The actions.
const (
	Sent    = job.Sent
	Present = job.Present
	Skipped = job.Skipped
	Planned = job.Planned
)
