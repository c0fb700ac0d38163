package dist

import (
	"bytes"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
)

// KeySearch looks for a private key in one file.
type KeySearch struct {
	Name, Path string
	Size       int64

	done bool
	kind string
}

// See takes the start of the file, and reads the rest only of a text.
func (s *KeySearch) See(head []byte) {
	s.done = true
	s.kind = secret.Kind(head)
	if s.kind != "" || s.Size <= int64(len(head)) || bytes.IndexByte(head, 0) >= 0 {
		return
	}

	whole, _ := disk.ReadStart(s.Path, secret.MaxSize) // reading it for its hash fails too
	s.kind = secret.Kind(whole)
}

// Result returns an error if the file holds a private key. It opens the file if See was not called.
func (s *KeySearch) Result() error {
	if !s.done && s.Size <= secret.MaxSize {
		whole, _ := disk.ReadStart(s.Path, secret.MaxSize) // what cannot be read cannot be published
		s.kind = secret.Kind(whole)
	}
	if s.kind == "" {
		return nil
	}

	return finding.SecretKey.New("it holds a private key (%s), which must not be published", s.kind).
		WithHint("move it out of the folder of built files; if it was ever uploaded, replace the key").
		For(s.Name)
}
