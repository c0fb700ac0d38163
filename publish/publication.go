package publish

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/order"
)

// publication is one run.
type publication struct {
	project     project
	release     emitted.Release
	task        job.Task
	standing    job.Standing
	only        []string
	isDryRun    bool
	isRehearsal bool
	isLatest    bool
	keys        trust.Keys
	scratch     string
	meter       *work.Meter

	lendTerminal func() (giveBack func())
}

// run goes on after a fault until it would send, so that one run finds them all.
func (p *publication) run(ctx context.Context) (*Report, error) {
	doubt, staleErr := p.checkStale()
	chosen, badChoice := p.choose()
	files, badFiles := p.release.Check(ctx, emitted.Checking{
		Sent:    setsOf(chosen),
		Keys:    p.keys,
		Meter:   p.meter,
		Scratch: p.scratch,
	})

	unanswered := p.askWhatIsWithdrawn(ctx)
	if finding.Is(unanswered, finding.Withdrawn) {
		return p.report(nil, true), unanswered
	}

	var targets []*order.Target
	for _, d := range chosen {
		targets = append(targets, p.newTarget(ctx, d, files))
	}
	holdBackPointers(targets, unanswered)
	unasked := noteUnanswered(targets, unanswered)

	sequence := order.New(targets)
	unseen, badUploads := p.checkUploads(ctx, files)
	localErr := errors.Join(staleErr, badChoice, badFiles, badUploads)

	var overtaken error
	maySend := sequence.Plan(ctx)
	if maySend && localErr == nil && !p.isDryRun {
		sequence.Send(ctx)
		overtaken = p.checkNotOvertaken(ctx, targets)
	}

	err := errors.Join(localErr, sequence.Errors(), overtaken)

	return p.report(targets, err != nil, doubt, unasked, unseen), err
}

// choose returns the destinations of this run.
func (p *publication) choose() (chosen []entry, err error) {
	errs := []error{checkNames(p.only)}
	for _, d := range destinations(p.project) {
		isNamed := slices.Contains(p.only, d.name)
		if isWanted := isNamed || (d.isOn && len(p.only) == 0); !isWanted {
			continue
		}

		switch {
		case !d.isOn:
			errs = append(errs, finding.Usage.New("--only names %q, which the description does not turn on", d.name).
				WithHint(`add it under "publish"`))
		case !p.hasFilesFor(d) && p.task == job.Publishing:
			errs = append(errs, finding.NothingToPublish.New("the record lists no file for %s", d.name).
				WithHint(`turn its format on under "formats", and run relgen emit again`))
		default:
			chosen = append(chosen, d)
		}
	}

	err = errors.Join(errs...)
	if chosen == nil && err == nil {
		err = finding.BadValue.New("every destination is turned off").WithHint(`add one under "publish", such as "release:"`)
	}

	return chosen, err
}

func checkNames(only []string) error {
	for _, name := range only {
		if !slices.Contains(destination.Names(), name) {
			return finding.Usage.New("--only names %q, which is no destination", name).
				WithHint("use some of %s", strings.Join(destination.Names(), ", "))
		}
	}

	return nil
}

func (p *publication) hasFilesFor(d entry) bool { return slices.ContainsFunc(d.sets, p.release.Has) }

func setsOf(entries []entry) (sets []record.Set) {
	for _, d := range entries {
		sets = append(sets, d.sets...)
	}

	return sets
}

// newTarget sets a destination up. It makes no request.
func (p *publication) newTarget(ctx context.Context, d entry, files emitted.Files) *order.Target {
	t := &order.Target{Job: p.newJob(d, files), Sets: d.sets, NeedsPublicLinks: d.needsPublicLinks}
	t.Destination, t.Err = open(ctx, d, t.Job)

	return t
}

// open returns no destination beside an error.
func open(ctx context.Context, d entry, j job.Job) (job.Destination, error) {
	if err := os.Mkdir(j.Scratch, 0o700); err != nil {
		return nil, err
	}

	opened, err := d.open(ctx, j)
	if err != nil {
		return nil, err
	}

	return opened, nil
}

func (p *publication) newJob(d entry, files emitted.Files) job.Job {
	j := job.Job{
		Name:           p.release.Name,
		Version:        p.release.Version,
		Tag:            p.release.Tag,
		Title:          p.project.DisplayName + " " + p.release.Version,
		IsPrerelease:   p.release.Prerelease,
		Task:           p.task,
		Standing:       p.standing,
		OnlyReads:      p.task == job.Auditing,
		IsForcedLatest: p.isLatest,
		Project:        p.project.repository,
		Folder:         p.project.Path("."),
		Scratch:        filepath.Join(p.scratch, d.name),
		IsDryRun:       p.isDryRun,
		IsRehearsal:    p.isRehearsal,
		Keys:           p.keys,
		Meter:          p.meter,
		Log:            &job.Log{Destination: d.name},
		LendTerminal:   p.lendTerminal,
	}
	for _, set := range d.sets {
		j.Files = append(j.Files, files[set]...)
	}

	return j
}
