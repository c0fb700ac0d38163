package emitted

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/sign"
)

// ownEntry returns the record as one more of the assets, with those of its signatures that are there.
func (r Release) ownEntry() entry {
	name := path.Base(r.Path())
	file := &job.File{
		Name:   name,
		Path:   r.inOut(r.Path()),
		Size:   int64(len(r.text)),
		SHA256: fmt.Sprintf("%x", sha256.Sum256(r.text)),
		Set:    record.Assets,
		Role:   job.OwnRecord,

		HoldsPrivateQuery: r.hasPrivateQuery(),
	}

	e := entry{File: record.File{Purpose: record.Purpose{Set: record.Assets}}, file: file}
	for _, kind := range sign.Kinds() {
		signature := &job.File{Name: name + kind.Extension, Path: file.Path + kind.Extension, Set: record.Assets, Signed: file}
		if slices.Contains(r.Signers, kind.Name) && disk.Exists(signature.Path) {
			e.signatures = append(e.signatures, signature)
		}
	}

	return e
}

// hasPrivateQuery reports whether the record would show a link's query to people who could not see it otherwise,
// as where only a private tap holds the link.
func (r Release) hasPrivateQuery() bool {
	isShown := map[string]bool{"": true}
	var others []string
	for _, output := range r.Outputs {
		for _, link := range output.Links {
			_, query, _ := strings.Cut(link.URL, "?")
			if output.Set == record.Assets {
				isShown[query] = true
			} else {
				others = append(others, query)
			}
		}
	}

	return slices.ContainsFunc(others, func(query string) bool { return !isShown[query] })
}

// keep copies a small file to a folder of the run's own, and goes on with that copy. So the next emit into the same
// folder does not disturb the run. A large file stays where it is, and is checked again as it is sent.
func keep(f *job.File, scratch string) error {
	const largest = 1 << 20
	if f.Size > largest && f.Role != job.OwnRecord {
		return nil
	}

	folder, err := os.MkdirTemp(scratch, "file")
	if err != nil {
		return err
	}

	copied := filepath.Join(folder, filepath.Base(f.Path))
	if err := f.CopyTo(copied); err != nil {
		return err
	}
	f.Path = copied

	return nil
}
