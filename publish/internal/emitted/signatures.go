package emitted

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/sign"
)

// readSignature checks a signature of a file, and fills in its size and hash. The record has no hash of it, so
// this is also what keeps any other content from being published under its name.
func readSignature(ctx context.Context, keys trust.Keys, signature *job.File) error {
	data, err := disk.ReadStart(signature.Path, trust.MaxSignature)
	if err != nil {
		return missingFile(signature.Path)
	}

	signature.Size = int64(len(data))
	signature.SHA256 = fmt.Sprintf("%x", sha256.Sum256(data))
	if err := signature.AdmitSignature(ctx, keys, data); err != nil {
		return badSignature(signature.Path, err)
	}

	return nil
}

func badSignature(path string, cause error) error {
	return finding.NotVerified.New("%v", cause).WithHint("check the key, or run relgen emit again").For(path)
}

// checkRecordSignatures demands a good signature of the record by each kind of key that was given.
func (r Release) checkRecordSignatures(ctx context.Context, keys trust.Keys, own *job.File) error {
	var errs []error
	for _, kind := range sign.Kinds() {
		if keys[kind.Name] != nil {
			errs = append(errs, r.requireSignature(ctx, keys, kind, trust.SignedFile{Name: own.Name, Path: own.Path}))
		}
	}

	return errors.Join(errs...)
}

// requireSignature returns an error unless out has a good signature of one kind for the record.
func (r Release) requireSignature(ctx context.Context, keys trust.Keys, kind sign.Kind, signed trust.SignedFile) error {
	file := r.inOut(r.Path() + kind.Extension)
	data, err := disk.ReadStart(file, trust.MaxSignature)
	if err != nil {
		return finding.NotVerified.New("it has no signature %s, and a key for one was given", filepath.Base(file)).
			WithHint("run relgen emit with that signer").
			For(r.inOut(r.Path()))
	}

	if err := keys.Check(ctx, trust.Detached(kind.Name, data, signed)); err != nil {
		return badSignature(file, err)
	}

	return nil
}
