// Package emit writes, signs and verifies the files that installers look for.
//
// An error's text may end in a line that starts with "hint:". Several errors
// are joined with [errors.Join].
package emit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/write"
)

// Options are the flags of "relgen emit". Paths are relative to the working
// directory, and the zero value runs relgen.yaml as it is.
type Options struct {
	Description              string
	Dist, Out, Version, Date string
	Only                     []string // a part of the description's formats
	NoSign                   bool
	DryRun                   bool // write nothing and load no key
	Strict                   bool // fail on a warning
	Jobs                     int  // zero means one per core

	// Progress, if not nil, is told of the bytes that a step has read, one call
	// at a time. Hashing is a step, and so are repacking and signing built files.
	Progress func(done, total int64)
	// Prompt, if not nil, asks for a passphrase that was not given. It may be
	// called from another goroutine, while the files are read.
	Prompt func(question string) ([]byte, error)
	// Waiting, if not nil, is called when another run holds the output folder.
	Waiting func()
}

// Report says what a run did, or in a dry run would do.
type Report struct {
	Release  *build.Release
	Outputs  []Output // by path, with the signatures
	Signers  []string // empty in an unsigned run
	Warnings []string // what is probably a mistake
	Notes    []string // why a format left a file out
}

// Output is a written file.
type Output struct {
	Path string `json:"path"` // relative to out, with slashes
	// Format is that of the signed file for a signature, and "artifacts" for
	// the signature of a built file.
	Format string `json:"format"`
}

// Run emits a release. Nothing in out changes unless all of it succeeds. The
// report is never nil: after an error it has the warnings and notes so far.
func Run(ctx context.Context, o Options) (*Report, error) {
	report := &Report{}
	p, err := newPlan(ctx, o)
	if err != nil {
		return report, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	job := &format.Job{Release: p.release, Workers: workers(o.Jobs), Progress: o.Progress, HashFiles: p.hashFiles}
	keys := p.signing.unlock(ctx, p.release, o, stop)
	job.Signatures, job.Identities = keys.extensions, keys.identities

	err = p.run(ctx, o, job, keys, report)
	report.Release, report.Warnings, report.Notes = job.Release, slices.Concat(job.Release.Warnings, job.Warnings), job.Notes
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return report, err
}

func workers(jobs int) int { return cmp.Or(max(jobs, 0), runtime.GOMAXPROCS(0)) }

func (p *plan) run(ctx context.Context, o Options, job *format.Job, keys *keys, report *Report) (err error) {
	var folder *write.Folder
	if o.DryRun {
		if job.ScratchDir, err = os.MkdirTemp("", "relgen-"); err != nil {
			return err
		}
		defer os.RemoveAll(job.ScratchDir)
	} else {
		if folder, err = write.Open(ctx, job.Out, o.Waiting); err != nil {
			return err
		}
		defer folder.Close()
		job.ScratchDir = folder.Stage
	}
	if err := p.render(ctx, job); err != nil {
		return err
	}
	w, err := p.newDelivery(job)
	if err != nil {
		return err
	}
	if n := len(job.Release.Warnings) + len(job.Warnings); o.Strict && n > 0 {
		return fmt.Errorf("nothing was written, because --strict allows no warning and there were %d", n)
	}
	if report.Signers, err = keys.names(ctx); err != nil {
		return err
	}
	if !o.DryRun {
		if err := w.commit(ctx, job, keys, folder); err != nil {
			return err
		}
	}
	report.Outputs = w.outputs
	return nil
}

func (p *plan) render(ctx context.Context, job *format.Job) error {
	p.reading.Jobs, p.reading.Progress = job.Workers, job.Progress
	read, err := p.release.Read(ctx, p.reading)
	if err != nil {
		return err
	}
	job.Release = read
	var errs []error
	for _, f := range p.formats {
		job.Format = f.name
		errs = append(errs, write.Explain(job.ScratchDir, f.Render(ctx, job)))
	}
	return errors.Join(errs...)
}
