package verify

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
)

const (
	maxManifest = 64 << 20
	// MaxJSON bounds a manifest in JSON, and maxValues what is decoded of it at once.
	MaxJSON   = 16 << 20
	maxValues = 200_000
)

// Head returns the start of a file, or nothing if it cannot be read.
func (v *Folder) Head(file string) []byte {
	if v.reachable(v.path(file)) != nil {
		return nil
	}

	data, _ := disk.ReadStart(v.path(file), disk.HeadSize)

	return data
}

// Read returns a manifest, or records why it cannot.
func (v *Folder) Read(file string) ([]byte, bool) { return v.ReadUpTo(file, maxManifest) }

// Peek is [Folder.Read] for a file that may be no manifest. It records nothing.
func (v *Folder) Peek(file string) ([]byte, bool) {
	data, err := v.read(v.path(file), maxManifest)

	return data, err == nil
}

// ReadUpTo is [Folder.Read] with a limit of whole MiB.
func (v *Folder) ReadUpTo(file string, limit int64) ([]byte, bool) {
	data, err := v.read(v.path(file), limit)
	if err != nil {
		v.Fail(file, "%v", err)
	}

	return data, err == nil
}

func (v *Folder) read(file string, limit int64) ([]byte, error) {
	if err := v.reachable(file); err != nil {
		return nil, err
	}

	if info, err := os.Stat(file); err == nil && info.Size() > limit {
		return nil, fmt.Errorf("it is larger than %d MiB", limit>>20)
	}

	return disk.ReadStart(file, limit)
}

// Archive returns a file for walking through its members, or records why it cannot be read.
func (v *Folder) Archive(file, packing string) (build.File, bool) {
	file = v.path(file)

	info, err := os.Stat(file)
	if err := cmp.Or(v.reachable(file), err); err != nil {
		v.Fail(file, "%v", err)

		return build.File{}, false
	}

	return build.File{Name: "unpacking", Path: file, Size: info.Size(), Packing: packing}, true
}

// ReadJSON decodes a manifest into value, or records why it cannot.
func (v *Folder) ReadJSON(file string, value any) bool {
	data, ok := v.ReadUpTo(file, MaxJSON)

	return ok && v.Decode(file, data, value)
}

// Decode is [Folder.ReadJSON] for a manifest, or a part of one, that has been read.
func (v *Folder) Decode(file string, data []byte, value any) bool {
	err := errors.New("it holds over 200,000 values")
	if bytes.Count(data, []byte(",")) <= maxValues {
		err = json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), value)
	}

	if err != nil {
		v.Fail(file, "it is not well formed: %v", err)
	}

	return err == nil
}
