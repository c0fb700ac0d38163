package run

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/signing"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
)

// delivery is all that a run will change on disk.
type delivery struct {
	outputs  []output
	obsolete []string // paths below out
}

// output is a file that a format has made.
type output struct {
	format.Output
	format Entry
	size   int64
	sha256 string
}

// newDelivery gathers the formats' outputs and their record, and refuses any that would replace what
// is not this project's. carried are the entries that the record takes over from the last one.
func (r *run) newDelivery(ctx context.Context, results []rendered, carried []record.File) (*delivery, error) {
	d := &delivery{}
	for _, result := range results {
		for _, o := range result.Outputs {
			d.outputs = append(d.outputs, output{Output: o, format: result.format})
		}

		d.obsolete = append(d.obsolete, r.obsoleteOf(result)...)
	}

	if err := d.hashOutputs(ctx, r.options.Jobs); err != nil {
		return nil, err
	}
	if err := r.checkCollisions(d); err != nil {
		return nil, err
	}
	if r.lacksSigner() {
		d.obsolete = nil

		return d, r.keepSignedRecord(d)
	}

	own, err := r.newRecord(d.outputs, carried)
	d.outputs = append(d.outputs, own)

	return d, err
}

// obsoleteOf returns the older files of a format that must go. It notes the others that lie among them.
func (r *run) obsoleteOf(result rendered) []string {
	obsolete, foreign := r.owners.SortOut(result.Result, result.format.asOwner())
	if len(foreign) > 0 {
		const problem = "%s stays, since it is not of this project, but an upload of the folder by a glob would take it"
		r.report.add(*finding.ForeignFile.New(problem, finding.List(foreign)).About(foreign...))
	}

	inputs := r.protected()

	isInput := func(path string) bool { return inputs.Has(r.inOut(path)) }

	return slices.DeleteFunc(append(obsolete, result.Obsolete...), isInput)
}

func (p *plan) inOut(path string) string {
	return filepath.Join(p.release.Out, filepath.FromSlash(path))
}

// written lists the files of a delivery with their signatures, in order of their paths.
func (r *run) written(d *delivery) []Output {
	var all []Output
	addSignatures := func(signed Output, paths []string) {
		for _, path := range paths {
			all = append(all, Output{Path: path, Format: signed.Format, Set: signed.Set})
		}
	}

	for _, o := range d.outputs {
		file := Output{Path: o.Path, Format: o.format.Name, Set: o.Set}
		if o.InPlace != "" {
			file.Path = disk.Relative(r.release.Out, o.InPlace)
		}

		all = append(all, file)
		addSignatures(file, r.signaturesOf(o))
	}

	for _, f := range r.release.Files {
		addSignatures(Output{
			Path:   f.Name,
			Format: record.BuiltFormat,
			Set:    record.Assets,
		}, r.signaturePaths(f.Name, r.signing.Artifacts))
	}

	slices.SortStableFunc(all, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })

	return all
}

// subjects lists what each key signs.
func (r *run) subjects(d *delivery) (all []signing.Subject) {
	for _, o := range d.outputs {
		if o.Signed {
			all = append(all, signing.Subject{Path: r.inOut(o.Path), Data: o.Data})
		}
		if o.ClearSigned != "" {
			all = append(all, signing.Subject{Data: o.Data, ClearSigned: r.inOut(o.ClearSigned)})
		}
	}

	for _, f := range r.release.Files {
		if r.signing.Artifacts {
			all = append(all, signing.Subject{Path: r.inOut(f.Name), Built: &f})
		}
	}

	return all
}

// ownSignatures lists the files of the signatures that relgen may have made of an output.
func (r *run) ownSignatures(path string) (files []string) {
	inputs := disk.Identify(r.inputs...)
	for _, kind := range sign.Kinds() {
		if file := r.inOut(path + kind.Extension); r.owners.IsOwnSignature(path+kind.Extension, kind) && !inputs.Has(file) {
			files = append(files, file)
		}
	}

	return files
}

// fileOf says how an output is written.
func (r *run) fileOf(o output) (write.File, error) {
	file := write.File{Path: r.inOut(o.Path), Data: o.Data, Staged: o.Scratch}
	if o.Signed {
		file.Signatures = r.ownSignatures(o.Path)
	}
	if o.ClearSigned != "" && r.owners.IsOwnClearSigned(o.ClearSigned) {
		file.Signatures = append(file.Signatures, r.inOut(o.ClearSigned))
	}
	if o.InPlace == "" {
		return file, nil
	}

	target, err := disk.Resolve(o.InPlace) // a link stays a link
	file.Path = target
	file.Foreign = true

	return file, err
}

func (r *run) signAndWrite(ctx context.Context, d *delivery, folder *write.Folder) error {
	signatures, err := r.keys.Sign(ctx, r.subjects(d), r.options.Jobs, work.NewMeter(r.options.Progress))
	errs := []error{err}
	for _, f := range r.release.Files {
		errs = append(errs, f.Unchanged())
	}

	var files []write.File
	for _, o := range d.outputs {
		file, err := r.fileOf(o)
		files = append(files, file)
		errs = append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}

	r.report.add(r.keys.Weaknesses(signatures)...)

	var signatureFiles []write.File
	for _, signature := range signatures {
		signatureFiles = append(signatureFiles, write.File{Path: signature.Path, Data: signature.Data})
	}

	var obsolete []string
	for _, path := range d.obsolete {
		obsolete = append(obsolete, r.ownSignatures(path)...)
		obsolete = append(obsolete, r.inOut(path))
	}

	return folder.Apply(ctx, files, signatureFiles, obsolete)
}
