// Package disk has the ways of looking at a file that several packages share.
package disk

import (
	"io"
	"os"
	"path/filepath"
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
	return io.ReadAll(io.LimitReader(file, limit))
}

// Resolve returns an absolute path without links.
func Resolve(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}
