// Package disk has the ways of looking at a file that several packages share.
//
// Start at [ReadStart] for reading, and at [FileSet] for telling whether two paths
// are one file.
package disk

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/internal/work"
)

// HeadSize is enough of a file to tell its kind.
const HeadSize = 4096

// ReadStart returns at most limit bytes of a file.
func ReadStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), limit)) + bytes.MinRead)
	}

	_, err = data.ReadFrom(io.LimitReader(file, limit))

	return data.Bytes(), err
}

// Resolve returns an absolute path without links.
func Resolve(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

// SameFiles reports whether two files can be read, and have the same bytes.
func SameFiles(ctx context.Context, a, b string) bool {
	first, err := os.Open(a)
	if err != nil {
		return false
	}
	defer first.Close()

	second, err := os.Open(b)
	if err != nil {
		return false
	}
	defer second.Close()

	return Same(work.Stoppable(ctx, first), second)
}

// Same reports whether two streams can be read, and have the same bytes.
func Same(a, b io.Reader) bool {
	const chunk = 32 << 10

	first := make([]byte, chunk)
	second := make([]byte, chunk)
	for {
		n, firstErr := io.ReadFull(a, first)
		m, secondErr := io.ReadFull(b, second)

		switch {
		case !bytes.Equal(first[:n], second[:m]):
			return false
		case firstErr != nil || secondErr != nil:
			return isEnd(firstErr) && isEnd(secondErr)
		}
	}
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// Head returns the start of a file, or nothing if it cannot be read.
func Head(path string) []byte {
	data, _ := ReadStart(path, HeadSize)
	return data
}

// Relative returns the way from a folder to a file, with slashes.
func Relative(folder, file string) string {
	from, _ := filepath.Abs(folder) // on failure Rel fails too
	to, _ := filepath.Abs(file)
	if way, err := filepath.Rel(from, to); err == nil {
		file = way
	}

	return filepath.ToSlash(file)
}

// Exists reports whether anything lies at a path, even a link that leads nowhere.
func Exists(path string) bool {
	_, err := os.Lstat(path)

	return err == nil
}

// IsRegular reports whether a path leads to a regular file.
func IsRegular(path string) bool {
	info, err := os.Stat(path)

	return err == nil && info.Mode().IsRegular()
}
