package publish

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/sign"
)

// findRecord returns the record of the release to publish.
func findRecord(out, name, version string) (record.Record, error) {
	all, err := record.ReadAll(out)
	if err != nil {
		return record.Record{}, err
	}

	all = slices.DeleteFunc(all, func(r record.Record) bool { return r.Name != name })
	var held []string
	for _, r := range all {
		if r.Version == version || (version == "" && len(all) == 1) {
			return r, nil
		}
		held = append(held, r.Version)
	}

	switch {
	case len(all) == 0:
		return record.Record{}, finding.NoRecord.New("%s has no record of %s", filepath.Join(out, record.Folder), name).
			WithHint(`run relgen emit first; upload-artifact drops that hidden folder without "include-hidden-files: true"`)
	case version == "":
		return record.Record{}, finding.NoVersion.New("%s has records of the versions %s", out, finding.List(held)).
			WithHint("choose one with --version")
	}

	const problem = "%s has no record of version %s, only of %s"

	return record.Record{}, finding.NoRecord.New(problem, out, version, finding.List(held)).
		WithHint("run relgen emit for that version first")
}

// readFiles checks the files on disk against the record and the keys, and sorts them by destination. A file
// that this run does not send may be absent, but not changed.
func (p *publication) readFiles(ctx context.Context, chosen []entry) error {
	p.files = map[string][]job.File{}
	isSent := map[string]bool{}
	for _, d := range chosen {
		isSent[d.name] = true
	}

	var toHash []job.File
	errs := []error{p.checkRecordSignatures(ctx)}
	for _, stated := range p.record.Files() {
		f := p.locate(stated)
		p.files[stated.Destination] = append(p.files[stated.Destination], f)
		if _, err := os.Stat(f.Path); !isSent[stated.Destination] && (err != nil || stated.IsShared) {
			continue
		}

		toHash = append(toHash, f)
		p.meter.Expect(f.Size)
		for _, name := range stated.Signatures {
			signature, err := p.readSignature(ctx, name, stated.Destination, &f)
			p.files[stated.Destination] = append(p.files[stated.Destination], signature)
			if isSent[stated.Destination] {
				errs = append(errs, err)
			}
		}
	}

	errs = append(errs, work.Errors(ctx, 0, toHash, func(f job.File) error { return p.checkHash(ctx, f) })...)

	return errors.Join(errs...)
}

// locate finds a file of the record on disk. A built file may have been moved to the top of dist, under the
// name that it is published as.
func (p *publication) locate(stated record.File) job.File {
	f := job.File{
		Name:   nameAt(stated.Destination, stated.Path),
		Path:   filepath.Join(p.project.Out, filepath.FromSlash(stated.Path)),
		Format: stated.Format,
		Size:   stated.Size,
		SHA256: stated.SHA256,
	}
	if stated.Name == "" {
		return f
	}

	f.Name = stated.Name
	f.Path = filepath.Join(p.project.Dist, filepath.FromSlash(stated.Path))
	if _, err := os.Stat(f.Path); err != nil {
		f.Path = filepath.Join(p.project.Dist, stated.Name)
	}

	return f
}

// nameAt returns an output's path at its destination, which is that below the destination's folder in out.
func nameAt(destination, path string) string { return strings.TrimPrefix(path, destination+"/") }

func (p *publication) checkHash(ctx context.Context, f job.File) error {
	if info, err := os.Stat(f.Path); err != nil || !info.Mode().IsRegular() {
		return missingFile(f.Path)
	}

	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()

	hash := sha256.New()
	size, err := io.Copy(hash, p.meter.Reader(ctx, file))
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

// readSignature checks a signature of a file. The record has no hash of it, so this is also what keeps any
// other content from being published under its name.
func (p *publication) readSignature(ctx context.Context, name, destination string, signed *job.File) (job.File, error) {
	f := job.File{Name: nameAt(destination, name), Path: filepath.Join(p.project.Out, filepath.FromSlash(name)), Signed: signed}
	data, err := disk.ReadStart(f.Path, trust.MaxSignature)
	if err != nil {
		return f, missingFile(f.Path)
	}

	f.Size = int64(len(data))
	f.SHA256 = fmt.Sprintf("%x", sha256.Sum256(data))
	if err := f.AdmitSignature(ctx, p.keys, data); err != nil {
		return f, badSignature(f.Path, err)
	}

	return f, nil
}

func badSignature(path string, cause error) error {
	return finding.NotVerified.New("%v", cause).WithHint("check the key, or run relgen emit again").For(path)
}

// checkRecordSignatures demands a good signature of the record by each kind of key that was given.
func (p *publication) checkRecordSignatures(ctx context.Context) error {
	own := trust.SignedFile{Name: p.record.Path(), Path: filepath.Join(p.project.Out, filepath.FromSlash(p.record.Path()))}

	var errs []error
	for _, kind := range sign.Kinds() {
		if p.keys[kind.Name] != nil {
			errs = append(errs, requireSignature(ctx, p.keys, kind, own))
		}
	}

	return errors.Join(errs...)
}

// requireSignature returns an error unless a good signature of one kind lies beside a file.
func requireSignature(ctx context.Context, keys trust.Keys, kind sign.Kind, signed trust.SignedFile) error {
	file := signed.Path + kind.Extension
	data, err := disk.ReadStart(file, trust.MaxSignature)
	if err != nil {
		return finding.NotVerified.New("it has no signature %s, and a key for one was given", filepath.Base(file)).
			WithHint("run relgen emit with that signer").
			For(signed.Path)
	}

	if err := keys.Check(ctx, trust.Detached(kind.Name, data, signed)); err != nil {
		return badSignature(file, err)
	}

	return nil
}
