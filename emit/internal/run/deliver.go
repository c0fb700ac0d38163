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
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/progress"
	"github.com/relgen/relgen/sign"
)

// delivery is all that a run will put on disk.
type delivery struct {
	out      string
	signers  []sign.Kind
	files    []write.File
	subjects []signing.Subject
	obsolete []string
	outputs  []Output
}

func (r *run) newDelivery(results []rendered) (*delivery, error) {
	d := &delivery{out: r.release.Out, signers: r.keys.Kinds}
	for _, result := range results {
		for _, output := range result.Outputs {
			if err := d.addOutput(output, result.format); err != nil {
				return nil, err
			}
		}
		for _, path := range result.Obsolete {
			d.obsolete = append(d.obsolete, signaturesOf(d.inOut(path))...)
			d.obsolete = append(d.obsolete, d.inOut(path))
		}
	}

	if r.signing.Artifacts {
		for _, f := range r.release.Files {
			listed := Output{Path: f.Name, Format: "artifacts", Destination: destination.Release}
			d.addSubject(signing.Subject{Path: d.inOut(f.Name), Built: &f}, listed)
		}
	}
	slices.SortStableFunc(d.outputs, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })

	return d, r.checkCollisions(d.outputs)
}

func (d *delivery) inOut(path string) string { return filepath.Join(d.out, filepath.FromSlash(path)) }

// signaturesOf lists the signatures that a file may have.
func signaturesOf(file string) []string {
	var all []string
	for _, kind := range sign.Kinds() {
		all = append(all, file+kind.Extension)
	}

	return all
}

func (d *delivery) addOutput(o format.Output, formatName string) error {
	file := write.File{Path: d.inOut(o.Path), Data: o.Data, Staged: o.Scratch}
	listed := Output{Path: o.Path, Format: formatName, Destination: o.Destination}

	if o.InPlace != "" {
		target, err := disk.Resolve(o.InPlace) // a link stays a link
		if err != nil {
			return err
		}

		file.Path = target
		file.Foreign = true
		listed.Path = disk.Relative(d.out, o.InPlace)
	}

	if o.Signed {
		file.Signatures = signaturesOf(file.Path)
		d.addSubject(signing.Subject{Path: file.Path, Data: o.Data}, listed)
	}

	d.files = append(d.files, file)
	d.outputs = append(d.outputs, listed)

	return nil
}

func (d *delivery) addSubject(s signing.Subject, listed Output) {
	d.subjects = append(d.subjects, s)
	for _, signer := range d.signers {
		signature := listed
		signature.Path += signer.Extension
		d.outputs = append(d.outputs, signature)
	}
}

func (r *run) signAndWrite(ctx context.Context, d *delivery, folder *write.Folder) error {
	signatures, err := r.keys.Sign(ctx, d.subjects, r.options.Jobs, progress.New(r.options.Progress))

	errs := []error{err}
	for _, f := range r.release.Files {
		errs = append(errs, f.Unchanged())
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}

	r.report.add(r.keys.Weaknesses(signatures)...)
	var signatureFiles []write.File
	for _, signature := range signatures {
		signatureFiles = append(signatureFiles, write.File{Path: signature.Path, Data: signature.Data})
	}
	return folder.Apply(ctx, d.files, signatureFiles, d.obsolete)
}
