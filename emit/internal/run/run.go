// Package run is one run of "relgen emit": it plans the formats, reads the built files, renders,
// signs and writes.
//
// Start at [Emit] and at run.execute, which take these steps in order. Each step has a file.
package run

import (
	"context"
	"errors"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/ownership"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/work"
)

// Options mean the same as those of package emit.
type Options struct {
	build.Options
	Only                   []string
	NoSign, DryRun, Strict bool
	Jobs                   int
	Progress               func(done, total int64)
	Prompt                 signing.Prompt
	Waiting                func()
}

// Sections are the description's keys for the formats and the signers. [build.Survey] fills them.
type Sections interface {
	// ShareDestinations tells the formats what they need of the section "publish". It comes before their plans.
	ShareDestinations()
	// Table lists all formats, on or off. One that another requires comes after it.
	Table(*build.Release) []Entry
	// Signing returns nil if the description has no such section.
	Signing() *signing.Section
	// Check returns the faults of the keys that neither a format nor a signer owns.
	Check(*build.Release) error
}

// Entry is a row of the table of formats.
type Entry struct {
	format.Format
	Name      string
	IsOn      bool
	IsDefault bool // the description names no format

	plan    format.Plan
	planErr error
}

func (f Entry) asOwner() ownership.Format {
	return ownership.Format{Format: f.Format, Name: f.Name, NameKey: f.plan.NameKey, IsOn: f.IsOn}
}

// Report says what a run did, or in a dry run would do.
type Report struct {
	Release  *build.Release
	Outputs  []Output // by path, with the signatures
	Assets   []string
	Record   []string // with its signatures
	Signers  []string
	Findings []finding.Finding
}

// Output is a written file.
type Output struct {
	Path, Format string
	Set          record.Set
}

// Emit makes a whole run. After an error, the report has the warnings and notes so far.
func Emit(ctx context.Context, o Options, sections Sections) (Report, error) {
	p, err := newPlan(ctx, o, sections)
	if err != nil {
		return Report{}, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{plan: p, options: o, report: Report{Release: p.release}, keys: signing.Planned(p.signing.Kinds())}
	if !o.DryRun {
		if err := p.signing.FindPrograms(ctx); err != nil {
			return Report{}, err
		}
		r.keys = signing.Unlock(ctx, p.signing.Kinds(), p.release, o.Prompt, stop)
	}
	err = r.execute(ctx)
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return r.report, err
}

// Scan finds and classifies the built files as [Emit] would. With namesOnly it opens none of them.
func Scan(ctx context.Context, o Options, sections Sections, namesOnly bool) (*build.Release, error) {
	p, err := survey(ctx, o.Options, sections, namesOnly)
	if err != nil {
		return nil, err
	}
	if err := p.release.NeedFiles(); err != nil && !errors.Is(err, build.ErrNoFiles) {
		return nil, err
	}
	return p.release.Read(ctx, build.Reading{Contents: !namesOnly, Progress: o.Progress})
}

// run is a plan on its way to disk.
type run struct {
	*plan
	options Options
	keys    *signing.Keys
	report  Report
	records []record.Record // those in out
	owners  ownership.Owners
}

func (r *run) execute(ctx context.Context) error {
	folder, err := r.openFolder(ctx)
	if err != nil {
		return err
	}
	defer folder.Close()

	r.records, err = record.ReadAll(r.release.Out)
	if err != nil {
		return err
	}

	r.owners = ownership.NewOwners(r.release, r.records)
	present := r.findPresent()

	store := repack.NewStore(folder.Stage, r.options.Jobs, work.NewMeter(r.options.Progress))
	defer store.Close()

	release, err := r.release.Read(ctx, r.reading(r.options, present, store))
	if err != nil {
		r.report.add(r.release.Findings...)

		return err
	}

	r.release = release
	r.report.Release = release

	extras := r.extras(store, present)
	intact := r.intactFormats(ctx)
	if err := r.addOutdated(present, intact); err != nil {
		return err
	}

	results, err := r.render(ctx, extras)
	results, carried := carryOver(results, intact)
	r.report.add(slices.Concat(release.Findings, findingsOf(results), r.linkFindings(results))...)
	if err != nil {
		return write.Explain(folder.Stage, err)
	}

	d, err := r.newDelivery(ctx, results, carried)
	if err != nil {
		return err
	}

	r.report.add(r.limitFindings(d)...)

	return r.deliver(ctx, d, folder)
}

// extras returns what only some formats use. present are the further formats whose files out holds.
func (r *run) extras(store *repack.Store, present []Entry) format.Extras {
	others := format.Others{Installs: r.installs}
	for _, f := range slices.Concat(r.formats, present) {
		others.HashFiles = append(others.HashFiles, f.plan.HashFiles...)
	}

	return format.Extras{
		Repacking: format.Repacking{Store: store, Jobs: r.options.Jobs},
		Signing:   r.signingExtra(),
		Others:    others,
	}
}

func (r *run) signingExtra() format.Signing {
	return format.Signing{
		Signers:    r.keys.Kinds,
		Identities: r.keys.Identities,
		Verifiers:  r.keys.Verifiers,
		OpenPGPKey: r.keys.OpenPGPKey,
	}
}

// openFolder locks out. A dry run gets a folder that is only for scratch files.
func (r *run) openFolder(ctx context.Context) (*write.Folder, error) {
	if r.options.DryRun {
		return write.Temporary()
	}
	return write.Open(ctx, r.release.Out, r.options.Waiting)
}

func (r *run) deliver(ctx context.Context, d *delivery, folder *write.Folder) (err error) {
	if count := len(finding.At(r.report.Findings, finding.Warning)); r.options.Strict && count > 0 {
		return finding.Strict.New("nothing was written, because --strict allows no warning and there were %d", count).
			WithHint(`mend them, or list the codes of those that are meant under "allow"`)
	}

	r.report.Signers, err = r.keys.Names(ctx)
	if err != nil {
		return err
	}
	if !r.options.DryRun {
		if err := r.signAndWrite(ctx, d, folder); err != nil {
			return err
		}
	}

	r.report.Outputs = r.written(d)
	r.report.Assets = r.assets(r.report.Outputs)
	r.report.Record = r.recordFiles()
	r.noteUnsigned()

	return nil
}

func (r *run) noteUnsigned() {
	switch {
	case r.options.NoSign:
		r.report.add(*finding.Unsigned.New("the release is unsigned, as --no-sign asks"))
	case len(r.keys.Kinds) == 0:
		r.report.add(*finding.Unsigned.New(`the release is unsigned: the description has no "sign" section`).
			WithHint(`"relgen keygen" makes a key, and prints the section`))
	}
}
