package job

import (
	"cmp"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
)

// Action says what became of an item.
type Action string

// The actions.
const (
	Sent    Action = "sent"
	Present Action = "present" // it was there already
	Skipped Action = "skipped"
	Planned Action = "planned"
	Manual  Action = "manual" // only a person can take this step
)

// Step is one item of a destination.
type Step struct {
	Item   string
	Action Action
	URL    string
	// State is set where an audit has found more than Action says. Why then goes on from the item's name, or is empty.
	State State
	Why   string
	// WayOut is for a fault that publishing the release again would not mend.
	WayOut string
}

// Log gathers the steps and findings of one destination. It is safe for concurrent use.
type Log struct {
	Destination string

	mu       sync.Mutex
	steps    []Step
	places   map[string]int // in steps, by item
	findings []finding.Finding
	hasChore bool
}

// Step logs an item, or changes its action. An empty address keeps the one that it has.
func (l *Log) Step(item string, action Action, address string) {
	l.mu.Lock()
	defer l.mu.Unlock()

	step := l.find(item)
	step.URL = cmp.Or(address, step.URL)

	// What this run has sent stays so, however often it is seen afterwards.
	if step.Action != Sent || action != Present {
		step.Action = action
	}
}

// Judge gives an item its state, whatever its action is.
func (l *Log) Judge(item string, state State, why string) {
	l.mu.Lock()
	defer l.mu.Unlock()

	step := l.find(item)
	step.State = state
	step.Why = why
}

// Advise gives a fault its way out.
func (l *Log) Advise(item, wayOut string) {
	l.mu.Lock()
	defer l.mu.Unlock()

	l.find(item).WayOut = wayOut
}

// find returns the step of an item, which it adds if there is none.
func (l *Log) find(item string) *Step {
	if l.places == nil {
		l.places = map[string]int{}
	}
	if _, isLogged := l.places[item]; !isLogged {
		l.places[item] = len(l.steps)
		l.steps = append(l.steps, Step{Item: item})
	}

	return &l.steps[l.places[item]]
}

// Report adds a warning or a note.
func (l *Log) Report(f *finding.Finding) {
	l.mu.Lock()
	defer l.mu.Unlock()

	l.findings = append(l.findings, *f.From(l.Destination))
}

// Steps lists the items in the order in which they were first logged.
func (l *Log) Steps() []Step {
	l.mu.Lock()
	defer l.mu.Unlock()

	return slices.Clone(l.steps)
}

// Findings lists the warnings and notes.
func (l *Log) Findings() []finding.Finding {
	l.mu.Lock()
	defer l.mu.Unlock()

	return slices.Clone(l.findings)
}

// SkipPlanned gives up all that is planned.
func (l *Log) SkipPlanned() {
	l.mu.Lock()
	defer l.mu.Unlock()

	l.hasChore = false
	for i, step := range l.steps {
		if step.Action == Planned {
			l.steps[i].Action = Skipped
		}
	}
}

// PlanChore notes work for Send that is no item's, such as removing what a failed upload has left.
func (l *Log) PlanChore() {
	l.mu.Lock()
	defer l.mu.Unlock()

	l.hasChore = true
}

// HasWork reports whether there is a chore, or a step that is still only planned.
func (l *Log) HasWork() bool {
	l.mu.Lock()
	defer l.mu.Unlock()

	return l.hasChore || slices.ContainsFunc(l.steps, func(s Step) bool { return s.Action == Planned })
}
