// Package publish sends a release from the output folder to its users. It sends what the record lists, and keeps
// no state: each run reads the destinations, and sends what they lack. Tokens come from the environment.
//
// An error's text may end in a line that starts with "hint:". Several errors are joined with [errors.Join], and
// [build.Findings] lists them with their codes.
//
// Start at [Run]. [Status] and [Withdraw] look after a release that is out.
// destinations.go has the table of destinations, and each service has a package under internal.
package publish

import (
	"context"
	"errors"
	"os"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/retry"
)

// Options are the flags of "relgen publish". Paths are relative to the working directory, and the zero value
// publishes by relgen.yaml as it is.
type Options struct {
	Description string
	Dist, Out   string
	Version     string   // needed only where out holds several
	Only        []string // a part of the description's destinations
	DryRun      bool     // check and plan, but send nothing
	// Rehearse is a dry run before the release exists: neither its tag nor another tool's uploads need be there.
	Rehearse bool
	// Latest moves each pointer to this release, whatever the order of the versions says.
	Latest bool

	// Keys are public keys, each a file or the key, by the signer's name. Nothing is sent unless one key of
	// each kind has signed the release. An empty key, an empty list or an unknown signer is an error.
	Keys map[string][]string

	// Progress, if not nil, is told of the bytes that were read and sent, one call at a time.
	Progress func(done, total int64)
	// Waiting, if not nil, gets a note before each long wait. It may be called from several goroutines at once.
	Waiting func(build.Finding)
	// LendTerminal, if not nil, lets npm ask for a second factor on standard input and standard error. It is called
	// before each such run of npm, perhaps from several goroutines, and must wait until the last has given back.
	LendTerminal func() (giveBack func())
}

// Report says what a run did, or in a dry run would do.
type Report struct {
	// These are the record's. Name is empty if the run has ended before it found one.
	Name, Version, Tag string
	Prerelease         bool

	// Notes is the text for the release page. It is empty if the run does not serve that page, or cannot put the text
	// together. A page that has a text already keeps its own.
	Notes string

	Steps    []Step
	Findings []build.Finding // the warnings and notes
}

// Step is one item of one destination.
type Step struct {
	Destination string `json:"destination"`
	Item        string `json:"item"`
	Action      Action `json:"action"`
	URL         string `json:"url"`
}

// Action says what became of an item.
type Action string

// The actions.
const (
	Sent    Action = "sent"
	Present Action = "present" // it was there already
	Skipped Action = "skipped" // this release does not go there, or not yet
	Planned Action = "planned" // a dry run would send it, or an error has ended the run before it
	Manual  Action = "manual"  // only a person can take this step of a withdrawal
)

// Run publishes a release. It sends nothing unless every check passes. The one exception is a service that is
// down, which holds back only its own destination and those that link to it. The report is never nil.
func Run(ctx context.Context, o Options) (*Report, error) {
	project, badDescription := loadProject(o)
	keys, badKeys := readKeys(o.Keys)
	if err := errors.Join(badDescription, badKeys); err != nil {
		return &Report{}, err
	}

	release, err := emitted.Find(project.Dist, project.Out, project.Name, project.chosenVersion)
	if err != nil {
		return &Report{}, err
	}

	if o.Latest && release.Prerelease {
		return &Report{}, finding.BadValue.New("%s is a pre-release, so it cannot be made the latest", release.Version).
			WithHint(`if it is a full release, state "prerelease: false" in the description, and run relgen emit again`)
	}

	if err := project.findNotes(release.Record); err != nil {
		return &Report{}, err
	}

	p := &publication{
		project:     project,
		release:     release,
		only:        o.Only,
		isDryRun:    o.DryRun || o.Rehearse,
		isRehearsal: o.Rehearse,
		isLatest:    o.Latest,
		keys:        keys,
		meter:       work.NewMeter(o.Progress),

		lendTerminal: o.LendTerminal,
	}

	report := &Report{}
	err = p.inScratch(retry.Announcing(ctx, o.Waiting), func(ctx context.Context) (err error) {
		report, err = p.run(ctx)

		return err
	})

	return report, err
}

// inScratch does some work with a folder that it removes afterwards.
func (p *publication) inScratch(ctx context.Context, work func(context.Context) error) (err error) {
	if p.scratch, err = os.MkdirTemp("", "relgen-publish-"); err != nil {
		return err
	}
	defer os.RemoveAll(p.scratch)

	if err = work(ctx); err != nil && ctx.Err() != nil {
		return ctx.Err() // each file and destination would say so again
	}

	return err
}

// readKeys refuses an empty list, since a search for keys that has found none must not turn the check off.
func readKeys(values map[string][]string) (trust.Keys, error) {
	for signer, keys := range values {
		if len(keys) == 0 {
			return nil, finding.Usage.New("the list of keys for %s is empty", signer)
		}
	}

	return trust.Read(values)
}
