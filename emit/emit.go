// Package emit writes, signs and verifies the files that installers look for.
//
// An error's text may end in a line that starts with "hint:". Several errors
// are joined with [errors.Join].
package emit

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/progress"
)

// Options are the flags of "relgen emit". Paths are relative to the working
// directory, and the zero value runs relgen.yaml as it is.
type Options struct {
	Description                   string
	Dist, Out, Version, Tag, Date string
	Only                          []string // a part of the description's formats
	NoSign                        bool
	DryRun                        bool // write nothing and load no key
	Strict                        bool // fail on a warning
	Jobs                          int  // zero means one per core

	// Progress, if not nil, is told of the bytes that a step has read, one call
	// at a time. Hashing is a step, and so are repacking and signing built files.
	Progress func(done, total int64)
	// Prompt, if not nil, asks for a passphrase that was not given. It may be
	// called from another goroutine, while the files are read.
	Prompt func(question string) ([]byte, error)
	// Waiting, if not nil, is called when another run holds the output folder.
	Waiting func()
}

const defaultDescription = "relgen.yaml"

func (o Options) build() build.Options {
	return build.Options{
		Description: cmp.Or(o.Description, defaultDescription),
		Dist:        o.Dist,
		Out:         o.Out,
		Version:     o.Version,
		Tag:         o.Tag,
		Date:        o.Date,
	}
}

// Report says what a run did, or in a dry run would do.
type Report struct {
	Release *build.Release
	Outputs []Output // by path, with the signatures
	// Assets are all that belongs on the release page, as paths from the working directory.
	Assets   []string
	Signers  []string        // empty in an unsigned run
	Findings []build.Finding // the warnings and notes
	Warnings []string        // the text of the findings that are probably mistakes
	Notes    []string        // the text of the others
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
	p, err := newPlan(ctx, o)
	if err != nil {
		return &Report{}, err
	}

	if !o.DryRun {
		if err := p.signing.findPrograms(ctx); err != nil {
			return &Report{}, err
		}
	}

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	r := &run{plan: p, options: o, report: &Report{Release: p.release}}
	r.keys = unlock(ctx, p.signing.Kinds(), p.release, o, stop)

	err = r.execute(ctx)
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}

	return r.report, err
}

// run is a plan on its way to disk.
type run struct {
	*plan
	options Options
	keys    *keys
	report  *Report
}

func (r *run) execute(ctx context.Context) error {
	folder, err := r.openFolder(ctx)
	if err != nil {
		return err
	}
	defer folder.Close()

	store := repack.NewStore(folder.Stage, r.options.Jobs, progress.New(r.options.Progress))

	release, err := r.release.Read(ctx, r.reading(r.options, store))
	if err != nil {
		r.report.add(r.release.Findings...)
		return err
	}
	r.release = release
	r.report.Release = release

	results, err := r.render(ctx, format.Input{
		Release:    release,
		Installs:   r.installs,
		Signers:    r.keys.kinds,
		Identities: r.keys.identities,
		Verifiers:  r.keys.verifiers,
		Unfinished: r.options.DryRun && write.Unfinished(release.Out),
		Workers:    r.options.Jobs,
		Store:      store,
	})
	r.report.add(slices.Concat(release.Findings, findingsOf(results), r.linkFindings(results))...)
	if err != nil {
		return write.Explain(folder.Stage, err)
	}

	return r.deliver(ctx, results, folder)
}

// openFolder locks out. A dry run gets a folder that is only for scratch files.
func (r *run) openFolder(ctx context.Context) (*write.Folder, error) {
	if r.options.DryRun {
		return write.Temporary()
	}
	return write.Open(ctx, r.release.Out, r.options.Waiting)
}

func (r *run) deliver(ctx context.Context, results []rendered, folder *write.Folder) error {
	d, err := r.newDelivery(results)
	if err != nil {
		return err
	}

	if count := len(r.report.Warnings); r.options.Strict && count > 0 {
		return finding.Strict.New("nothing was written, because --strict allows no warning and there were %d", count).
			WithHint(`mend them, or list the codes of those that are meant under "allow"`)
	}

	r.report.Signers, err = r.keys.names(ctx)
	if err != nil {
		return err
	}
	if !r.options.DryRun {
		if err := r.signAndWrite(ctx, d, folder); err != nil {
			return err
		}
	}

	r.report.Outputs = d.outputs
	r.report.Assets = r.assets(d)
	r.noteUnsigned()

	return nil
}

func (r *run) noteUnsigned() {
	switch {
	case r.options.NoSign:
		r.report.add(*finding.Unsigned.New("the release is unsigned, as --no-sign asks"))
	case len(r.keys.kinds) == 0:
		r.report.add(*finding.Unsigned.New(`the release is unsigned: the description has no "sign" section`).
			WithHint(`"relgen keygen" makes a key, and prints the section`))
	}
}
