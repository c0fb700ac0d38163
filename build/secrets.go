package build

import (
	"bytes"
	"errors"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
)

// keySearch looks for a private key in one file.
type keySearch struct {
	file File
	done bool
	kind string
}

// see takes the start of the file, and reads the rest only of a text.
func (s *keySearch) see(head []byte) {
	s.done = true
	s.kind = secret.Kind(head)
	if s.kind != "" || s.file.Size <= int64(len(head)) || bytes.IndexByte(head, 0) >= 0 {
		return
	}

	whole, _ := disk.ReadStart(s.file.Path, secret.MaxSize) // reading it for its hash fails too
	s.kind = secret.Kind(whole)
}

// result opens the file if nothing else has.
func (s *keySearch) result() error {
	if !s.done && s.file.Size <= secret.MaxSize {
		whole, _ := disk.ReadStart(s.file.Path, secret.MaxSize) // what cannot be read cannot be published
		s.kind = secret.Kind(whole)
	}
	if s.kind == "" {
		return nil
	}

	return finding.SecretKey.New("it holds a private key (%s), which must not be published", s.kind).
		WithHint("move it out of the folder of built files; if it was ever uploaded, replace the key").
		For(s.file.Name)
}

// searchUnlisted looks at the files that are named as signatures, which a
// pipeline uploads with the others.
func (r *Release) searchUnlisted() error {
	var errs []error
	for _, f := range r.unlisted {
		if f.info != nil {
			search := keySearch{file: f}
			errs = append(errs, search.result())
		}
	}

	return errors.Join(errs...)
}
