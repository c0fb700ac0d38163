package emit

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/write"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/sign"
)

// delivery is all that a run will put on disk.
type delivery struct {
	files    []write.File
	subjects []subject
	outputs  []Output
}

// subject is content to sign: an output in memory, or a built file.
type subject struct {
	path  string // the signatures' path, less their extension
	data  []byte
	built string
	size  int64 // of the built file
}

func (p *plan) newDelivery(job *format.Job) (*delivery, error) {
	w := &delivery{}
	signed := func(s subject, o Output) {
		w.subjects = append(w.subjects, s)
		for _, extension := range job.Signatures {
			w.outputs = append(w.outputs, Output{o.Path + extension, o.Format})
		}
	}
	for _, o := range job.Outputs {
		file := write.File{Path: filepath.Join(job.Out, filepath.FromSlash(o.Path)), Data: o.Data, Staged: o.Scratch}
		if file.Foreign = o.InPlace != ""; file.Foreign {
			var err error
			if file.Path, err = disk.Resolve(o.InPlace); err != nil { // a link stays a link
				return nil, err
			}
			o.Path = relativeTo(job.Out, o.InPlace)
		}
		if o.Signed {
			file.Signatures = []string{file.Path + sign.OpenPGPExtension, file.Path + sign.MinisignExtension}
			signed(subject{path: file.Path, data: o.Data}, Output{o.Path, o.Format})
		}
		w.files, w.outputs = append(w.files, file), append(w.outputs, Output{o.Path, o.Format})
	}
	if p.signing != nil && p.signing.Artifacts {
		for _, f := range job.Files {
			signed(subject{path: filepath.Join(job.Out, f.Name), built: f.Path, size: f.Size}, Output{f.Name, "artifacts"})
		}
	}
	slices.SortStableFunc(w.outputs, func(a, b Output) int { return strings.Compare(a.Path, b.Path) })
	return w, p.checkCollisions(job, w.outputs)
}

func relativeTo(folder, file string) string {
	from, _ := filepath.Abs(folder) // on failure Rel fails too
	to, _ := filepath.Abs(file)
	if way, err := filepath.Rel(from, to); err == nil {
		file = way
	}
	return filepath.ToSlash(file)
}

func (w *delivery) commit(ctx context.Context, job *format.Job, keys *keys, folder *write.Folder) error {
	n := len(keys.signers)
	var total int64
	for _, s := range w.subjects {
		total += int64(n) * s.size
	}
	signatures, meter := make([]write.File, n*len(w.subjects)), job.Meter(total)
	err := format.Parallel(ctx, job.Workers, len(signatures), func(ctx context.Context, i int) (err error) {
		s, signature := w.subjects[i/n], &signatures[i]
		signature.Path = s.path + keys.extensions[i%n]
		if signature.Data, err = s.sign(ctx, meter, keys.signers[i%n]); err != nil {
			return keys.explain(i%n, err)
		}
		return nil
	})
	errs := []error{err}
	for _, f := range job.Files {
		errs = append(errs, f.Unchanged())
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	var obsolete []string
	for _, path := range job.Obsolete {
		obsolete = append(obsolete, filepath.Join(job.Out, filepath.FromSlash(path)))
	}
	return folder.Apply(ctx, w.files, signatures, obsolete)
}

func (s subject) sign(ctx context.Context, meter *format.Meter, signer sign.Signer) ([]byte, error) {
	var content io.Reader = bytes.NewReader(s.data)
	if s.built != "" {
		file, err := os.Open(s.built)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		content = meter.Reader(ctx, file)
	}
	return signer.Sign(ctx, filepath.Base(s.path), content)
}
