package job

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"os"

	"github.com/relgen/relgen/internal/finding"
)

// Open returns the file's content as the record states it. If the file has changed since it was checked, the
// reader fails before it gives the last bytes, so no server ever gets a whole file with other content.
// Whatever is sent must be read through this.
func (f File) Open() (io.ReadCloser, error) {
	file, err := os.Open(f.Path)
	if err != nil {
		return nil, f.changed()
	}

	return &checkedReader{file: file, stated: f, hash: sha256.New(), remaining: f.Size}, nil
}

// Content is [File.Open] for a small file.
func (f File) Content() ([]byte, error) {
	content, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()

	return io.ReadAll(content)
}

// CopyTo is [File.Open] for a program that reads the file itself. The path must be a new one.
func (f File) CopyTo(path string) error {
	content, err := f.Open()
	if err != nil {
		return err
	}
	defer content.Close()

	copied, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, content)

	return errors.Join(err, copied.Close())
}

// WithContent returns a copy of the file that has other content, which it keeps in a folder.
func (f File) WithContent(folder string, content []byte) (File, error) {
	kept, err := os.CreateTemp(folder, "content")
	if err != nil {
		return File{}, err
	}
	_, err = kept.Write(content)

	f.Path = kept.Name()
	f.Size = int64(len(content))
	f.SHA256 = Sum(content)

	return f, errors.Join(err, kept.Close())
}

// Sum returns the SHA-256 of some content, as a record states it.
func Sum(content []byte) string {
	sum := sha256.Sum256(content)

	return hex.EncodeToString(sum[:])
}

func (f File) changed() error {
	return finding.FileChanged.New("it has changed since it was checked, so it was not sent").
		WithHint("let nothing write to the folder during a run, restore it, and run relgen publish again").
		For(f.Path)
}

type checkedReader struct {
	file       *os.File
	stated     File
	hash       hash.Hash
	remaining  int64
	hasChanged bool
}

func (r *checkedReader) Read(p []byte) (int, error) {
	if r.hasChanged {
		return 0, r.stated.changed()
	}
	if r.remaining == 0 {
		return 0, io.EOF
	}

	n, err := r.file.Read(p[:min(int64(len(p)), r.remaining)])
	r.hash.Write(p[:n])
	r.remaining -= int64(n)

	isTooShort := errors.Is(err, io.EOF)
	hasOtherHash := r.remaining == 0 && hex.EncodeToString(r.hash.Sum(nil)) != r.stated.SHA256
	if isTooShort || hasOtherHash {
		r.hasChanged = true

		return 0, r.stated.changed()
	}

	return n, err
}

func (r *checkedReader) Close() error { return r.file.Close() }
