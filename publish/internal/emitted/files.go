package emitted

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/job"
)

// Files are a release's files by their set, each signature after its file.
type Files map[record.Set][]job.File

// Checking says how the files are checked.
type Checking struct {
	// Sent are the sets of this run. A file of another may be absent, but not changed.
	Sent    []record.Set
	Keys    trust.Keys
	Meter   *work.Meter
	Scratch string // a folder for copies
}

// Check compares the files on disk with the record and the keys. It returns the files also beside an error, so
// that a run can go on to find all that is wrong.
func (r Release) Check(ctx context.Context, how Checking) (Files, error) {
	own := r.ownEntry()
	errs := []error{r.checkOwn(ctx, own, how)}

	entries := r.locateAll()
	for _, e := range entries {
		how.Meter.Expect(e.Size)
	}
	errs = append(errs, work.Errors(ctx, 0, entries, func(e entry) error { return e.check(ctx, how) })...)

	return bySet(append(entries, own)), errors.Join(errs...)
}

// checkOwn checks the record's signatures.
func (r Release) checkOwn(ctx context.Context, own entry, how Checking) error {
	if err := keep(own.file, how.Scratch); err != nil {
		return err
	}
	if err := r.checkRecordSignatures(ctx, how.Keys, own.file); err != nil {
		return err
	}
	if !slices.Contains(how.Sent, record.Assets) {
		return nil
	}

	return own.checkSignatures(ctx, how)
}

func (e entry) check(ctx context.Context, how Checking) error {
	if !slices.Contains(how.Sent, e.Set) {
		if !disk.Exists(e.file.Path) || e.IsShared {
			return nil
		}

		return checkHash(ctx, e.file, how.Meter)
	}

	err := checkHash(ctx, e.file, how.Meter)
	if isOutput := e.Name == ""; isOutput && err == nil {
		err = keep(e.file, how.Scratch)
	}

	return errors.Join(err, e.checkSignatures(ctx, how))
}

func (e entry) checkSignatures(ctx context.Context, how Checking) error {
	var errs []error
	for _, signature := range e.signatures {
		err := readSignature(ctx, how.Keys, signature)
		if err == nil {
			err = keep(signature, how.Scratch)
		}
		errs = append(errs, err)
	}

	return errors.Join(errs...)
}

// entry is one of the record's, with its files on disk.
type entry struct {
	record.File
	file       *job.File
	signatures []*job.File
}

// locateAll finds the record's files on disk, and leads each link to its file.
func (r Release) locateAll() (entries []entry) {
	linkable := map[string]*job.File{}
	for _, stated := range r.Files() {
		e := entry{File: stated, file: r.locate(stated)}
		linkable[stated.LinkName()] = e.file
		for _, path := range stated.Signatures {
			signature := &job.File{Name: stated.Set.PathIn(path), Path: r.inOut(path), Set: stated.Set, Signed: e.file}
			e.signatures = append(e.signatures, signature)
			linkable[path] = signature
		}

		entries = append(entries, e)
	}

	for _, e := range entries {
		for _, link := range e.Links {
			e.file.Links = append(e.file.Links, job.Link{URL: link.URL, To: linkable[link.File]})
		}
	}

	return entries
}

func bySet(entries []entry) Files {
	files := Files{}
	for _, e := range entries {
		files[e.Set] = append(files[e.Set], *e.file)
		for _, signature := range e.signatures {
			files[e.Set] = append(files[e.Set], *signature)
		}
	}

	return files
}

// locate finds a file of the record on disk. A built file may have been moved to the top of dist, under the
// name that it is published as.
func (r Release) locate(stated record.File) *job.File {
	f := &job.File{
		Name:    stated.Set.PathIn(stated.Path),
		Path:    r.inOut(stated.Path),
		Size:    stated.Size,
		SHA256:  stated.SHA256,
		Set:     stated.Set,
		Role:    stated.Role,
		Package: stated.Package,
	}
	if isBuilt := stated.Name != ""; !isBuilt {
		return f
	}

	f.Name = stated.Name
	if r.dist == "" {
		return f
	}

	f.Path = filepath.Join(r.dist, filepath.FromSlash(stated.Path))
	if !disk.IsRegular(f.Path) {
		f.Path = filepath.Join(r.dist, stated.Name)
	}

	return f
}

func checkHash(ctx context.Context, f *job.File, meter *work.Meter) error {
	if !disk.IsRegular(f.Path) {
		return missingFile(f.Path)
	}

	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()

	hash := sha256.New()
	size, err := io.Copy(hash, meter.Reader(ctx, file))
	if err == nil && (size != f.Size || hex.EncodeToString(hash.Sum(nil)) != f.SHA256) {
		return finding.FileChanged.New("it does not match the record").
			WithHint("restore it, or run relgen emit again").
			For(f.Path)
	}

	return err
}

func missingFile(path string) error {
	return finding.NoFiles.New("the record lists it, and it is not there").
		WithHint("bring the built files and all of the output folder; --dist and --out name their places").
		For(path)
}
