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

// Check compares the files on disk with the record and the keys. It returns the files also beside an error, so
// that a run can go on to find all that is wrong. A file of a set that is not sent may be absent, but not changed.
func (r Release) Check(ctx context.Context, sent []record.Set, keys trust.Keys, meter *work.Meter) (Files, error) {
	errs := []error{r.checkRecordSignatures(ctx, keys)}
	entries := r.locateAll()

	var toHash []*job.File
	for _, e := range entries {
		isSent := slices.Contains(sent, e.Set)
		if isSent || (disk.Exists(e.file.Path) && !e.IsShared) {
			toHash = append(toHash, e.file)
			meter.Expect(e.Size)
		}

		for _, signature := range e.signatures {
			if err := readSignature(ctx, keys, signature); isSent {
				errs = append(errs, err)
			}
		}
	}

	errs = append(errs, work.Errors(ctx, 0, toHash, func(f *job.File) error { return checkHash(ctx, f, meter) })...)

	return bySet(entries), errors.Join(errs...)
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
