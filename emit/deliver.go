package emit

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
	"github.com/relgen/relgen/internal/progress"
	"github.com/relgen/relgen/sign"
)

// delivery is all that a run will put on disk.
type delivery struct {
	out      string
	signers  []sign.Kind
	files    []write.File
	subjects []subject
	obsolete []string
	outputs  []Output
	foreign  []string // the outputs that are the user's own files
}

func (r *run) newDelivery(results []rendered) (*delivery, error) {
	d := &delivery{out: r.release.Out, signers: r.keys.kinds}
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
			d.addSubject(subject{path: d.inOut(f.Name), built: &f}, Output{f.Name, "artifacts"})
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
	listed := Output{o.Path, formatName}

	if o.InPlace != "" {
		target, err := disk.Resolve(o.InPlace) // a link stays a link
		if err != nil {
			return err
		}

		file.Path = target
		file.Foreign = true
		listed.Path = relativeTo(d.out, o.InPlace)
		d.foreign = append(d.foreign, listed.Path)
	}

	if o.Signed {
		file.Signatures = signaturesOf(file.Path)
		d.addSubject(subject{path: file.Path, data: o.Data}, listed)
	}

	d.files = append(d.files, file)
	d.outputs = append(d.outputs, listed)

	return nil
}

func (d *delivery) addSubject(s subject, listed Output) {
	d.subjects = append(d.subjects, s)
	for _, signer := range d.signers {
		d.outputs = append(d.outputs, Output{listed.Path + signer.Extension, listed.Format})
	}
}

func relativeTo(folder, file string) string {
	from, _ := filepath.Abs(folder) // on failure Rel fails too
	to, _ := filepath.Abs(file)
	if way, err := filepath.Rel(from, to); err == nil {
		file = way
	}

	return filepath.ToSlash(file)
}

func (r *run) signAndWrite(ctx context.Context, d *delivery, folder *write.Folder) error {
	signatures, err := r.signAll(ctx, d.subjects)

	errs := []error{err}
	for _, f := range r.release.Files {
		errs = append(errs, f.Unchanged())
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}

	r.noteWeakSignatures(signatures)

	return folder.Apply(ctx, d.files, signatures, d.obsolete)
}

// noteWeakSignatures says what verify will warn of. The first signature by each key stands for all.
func (r *run) noteWeakSignatures(signatures []write.File) {
	verifiers := r.keys.verifiers()
	for i, key := range r.keys.wait() {
		if i >= len(signatures) {
			return
		}

		for _, doubt := range sign.Doubts(verifiers[key.Name], signatures[i].Data) {
			r.report.add(*finding.WeakSignature.New("%s: %s", key.signer, doubt).
				WithHint("verify warns of it; check the key, gpg.conf, the clock and SOURCE_DATE_EPOCH").
				AsNote())
		}
	}
}

func (r *run) signAll(ctx context.Context, subjects []subject) ([]write.File, error) {
	type task struct {
		subject
		key key
	}

	meter := progress.New(r.options.Progress)
	var tasks []task
	for _, s := range subjects {
		for _, key := range r.keys.wait() {
			tasks = append(tasks, task{s, key})
			if s.built != nil {
				meter.Expect(s.built.Size)
			}
		}
	}

	return parallel.Map(ctx, r.options.Jobs, tasks, func(ctx context.Context, t task) (write.File, error) {
		signature, err := t.sign(ctx, meter, t.key)
		if err != nil {
			return write.File{}, t.key.explain(err)
		}

		return write.File{Path: t.path + t.key.Extension, Data: signature}, nil
	})
}
