package verify

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
)

const (
	maxManifest = 64 << 20
	// MaxJSON bounds a manifest in JSON, and maxValues what is decoded of it at once.
	MaxJSON   = 16 << 20
	maxValues = 200_000
	// maxKeptHeads bounds the memory in which the starts of files are kept, since each format asks for them.
	maxKeptHeads = 2 << 20
)

// Head returns the start of a file, or nothing if it cannot be read. The caller must not change it.
func (f *File) Head() []byte {
	if f.head != nil {
		return f.head
	}
	if f.reachable() != nil {
		return nil
	}

	data, _ := disk.ReadStart(f.path, disk.HeadSize)
	if f.folder.keptHeads+cap(data) <= maxKeptHeads {
		f.folder.keptHeads += cap(data)
		f.head = data
	}

	return data
}

// Read returns a manifest, or reports why it cannot.
func (f *File) Read() ([]byte, bool) { return f.ReadUpTo(maxManifest) }

// Peek is [File.Read] for a file that may be no manifest. It reports nothing.
func (f *File) Peek() ([]byte, bool) {
	data, err := f.read(maxManifest)

	return data, err == nil
}

// ReadUpTo is [File.Read] with a limit of whole MiB.
func (f *File) ReadUpTo(limit int64) ([]byte, bool) {
	data, err := f.read(limit)
	if err != nil {
		f.Fail("%v", err)
	}

	return data, err == nil
}

func (f *File) read(limit int64) ([]byte, error) {
	if err := f.reachable(); err != nil {
		return nil, err
	}

	if info, err := os.Stat(f.path); err == nil && info.Size() > limit {
		return nil, fmt.Errorf("it is larger than %d MiB", limit>>20)
	}

	return disk.ReadStart(f.path, limit)
}

// Archive returns a file for walking through its members, or reports why it cannot be read.
func (f *File) Archive(packing string) (build.File, bool) {

	info, err := os.Stat(f.path)
	if err := cmp.Or(f.reachable(), err); err != nil {
		f.Fail("%v", err)

		return build.File{}, false
	}

	return build.File{Name: "unpacking", Path: f.path, Size: info.Size(), Packing: packing}, true
}

// ReadJSON decodes a manifest into value, or reports why it cannot.
func (f *File) ReadJSON(value any) bool {
	data, ok := f.ReadUpTo(MaxJSON)

	return ok && f.Decode(data, value)
}

// Decode is [File.ReadJSON] for a manifest, or a part of one, that has been read.
func (f *File) Decode(data []byte, value any) bool {
	err := errors.New("it holds over 200,000 values")
	if bytes.Count(data, []byte(",")) <= maxValues {
		err = json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), value)
	}

	if err != nil {
		f.Fail("it is not well formed: %v", err)
	}

	return err == nil
}

// reachable returns nil for a regular file inside the folders. It looks only once.
func (f *File) reachable() error {
	f.reaching.Do(func() { f.unreachable = f.reach() })

	return f.unreachable
}

func (f *File) reach() error {
	resolved, err := filepath.EvalSymlinks(f.path)
	if err != nil {
		return err
	}
	if _, root := f.folder.below(resolved); root == "" && !f.mayLeadOutside {
		return errors.New("it is a link that leads outside the folder")
	}
	if info, err := os.Stat(resolved); err != nil || !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	return nil
}
