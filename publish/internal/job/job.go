// Package job is the contract between a publication and its destinations.
//
// Start at [Destination]. It is made from a [Job], and notes what it does in a [Log].
package job

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/token"
	"github.com/relgen/relgen/publish/internal/web"
)

// Reader is the part of a destination that needs no right to write, and where that is public no token.
type Reader interface {
	// Read compares what the destination holds with the job's files, and logs a step for each item. Something
	// public with other content is a [Conflict].
	Read(context.Context) error
}

// Destination is a place that takes some sets of a release's files. Its methods are called in this order.
type Destination interface {
	Reader
	// Check returns all else that would keep Send from its end, and changes nothing. It also follows a Read that
	// has failed, and then does not ask again what the service has not answered.
	Check(context.Context) error
	// Send takes the planned steps. It may be cut short at any point, and a later run then goes on.
	Send(context.Context) error
}

// Host is a destination from which users download the very files that it was sent.
type Host interface {
	// Address returns where they find one of the job's files.
	Address(File) string
	// IsPrivate reports whether they need a login for that.
	IsPrivate(context.Context) (bool, error)
}

// Gate is a destination that may keep what it was sent from users, until a person lets it through.
type Gate interface {
	// Awaited returns a note on what that person must still do, or nil.
	Awaited() *finding.Finding
}

// Withdrawer is a destination that can keep new users from a release. Each real one is.
type Withdrawer interface {
	Destination
	// Withdraw brings the destination in line with the job's [Standing], and deletes nothing. In a dry run it only
	// logs its steps. It may be cut short at any point, and a later run then goes on.
	Withdraw(context.Context, Withdrawal) error
}

// Withdrawal says why the job's release is withdrawn, or that this is taken back.
type Withdrawal struct {
	Reason string // one line; for an undo it is the old one, if that is known
	IsUndo bool
	// Fallback is the version to which users go, if the withdrawn release was the newest. Otherwise it is empty.
	Fallback string
	// HasPage is unset if the release's page is deleted, or holds only another product.
	HasPage bool
}

// Task is what a run does with a release.
type Task int

// The tasks. For all but the first, the release is out already, and its files are not on disk.
const (
	Publishing Task = iota
	Auditing        // Read also gives each step its [State]
	Withdrawing
)

// Job is a release, as one destination sees it.
type Job struct {
	Name, Version, Tag string
	Title              string // for people, with the version
	IsPrerelease       bool
	Project            host.Repository
	Folder             string // of the description, from which its paths start

	Task     Task
	Standing Standing

	// IsForcedLatest is set where the user wants each pointer at this release, whatever the order of the versions.
	IsForcedLatest bool
	// OnlyReads is set where the destination serves only as a [Reader].
	OnlyReads bool
	// IsDryRun is set where no Send follows, so a Check must use nothing up.
	IsDryRun bool
	// IsRehearsal is set for a dry run before the release exists. Its tag and another tool's uploads may be missing.
	IsRehearsal bool

	Scratch string // a folder of its own, which is removed after the run
	Files   []File // those that this destination gets, each signature after its file
	Keys    trust.Keys
	Meter   *work.Meter
	Log     *Log

	// LendTerminal waits until a program may ask on the terminal. It is nil if nobody is there to answer.
	LendTerminal func() (giveBack func())
}

// UsableToken passes on the result of a search for a token. A job that only reads goes on without one, where
// there is none or it must not be sent.
func (j Job) UsableToken(found token.Token, err error) (token.Token, error) {
	if err != nil && j.OnlyReads {
		return token.Token{}, nil
	}

	return found, err
}

// Package returns the name by which the destination's client knows the software.
func (j Job) Package() string { return j.Files[0].Package }

// Path resolves a path that is written in the description.
func (j Job) Path(written string) string {
	if filepath.IsAbs(written) {
		return written
	}

	return filepath.Join(j.Folder, filepath.FromSlash(written))
}

// Conflict is the error for something public that has other content than this release's.
func Conflict(item, place string) error {
	return finding.Conflict.New("%s is already at %s, with other content", item, place).
		WithHint("nothing public is replaced: publish the folder that the first run had, or release a new version")
}

// HasAnswered reports whether a service has told a Read all that it asked, by the error of that Read.
func HasAnswered(err error) bool {
	return !slices.ContainsFunc(finding.Of(err), func(f finding.Finding) bool { return f.Code != finding.Conflict.Name })
}

// Each does some work for all items, several at once. It returns the errors of all of them.
func Each[T any](ctx context.Context, items []T, do func(T) error) error {
	return errors.Join(work.Errors(ctx, web.Workers, items, do)...)
}

// Together does some different things at once. It returns the error of the first in the list that has failed,
// since the others mostly have the same cause.
func Together(tasks ...func() error) error {
	errs := make([]error, len(tasks))

	var running sync.WaitGroup
	for i, task := range tasks {
		running.Go(func() { errs[i] = task() })
	}
	running.Wait()

	return cmp.Or(errs...)
}

// EachUntilError is [Each] for writes: after an error it starts no more, and returns that error.
func EachUntilError[T any](ctx context.Context, items []T, do func(T) error) error {
	_, err := work.Map(ctx, web.Workers, items, func(_ context.Context, item T) (struct{}, error) {
		return struct{}{}, do(item)
	})

	return err
}
