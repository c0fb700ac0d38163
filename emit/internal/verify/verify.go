// Package verify is the ground on which formats check a folder: it finds and
// reads files without leaving the folder, and gathers what must hold of them.
package verify

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

const maxManifest = 64 << 20

// Folder is the state of one verification. Manifests go by their path below
// the folder, with slashes; the files that they name go by their real path.
type Folder struct {
	Files         []string // all that are not hidden
	IgnoreMissing bool
	Workers       int

	Manifests  map[string]bool // whether each must have its own signature
	Failures   []Failure
	Missing    []string
	Hashes     int // compared and right
	Signatures int // checked and good

	roots        []string // the folder, and that of the built files
	byName       map[string][]string
	expectations []expectation
	covered      []string
}

// Failure is one thing that is wrong.
type Failure struct{ File, Problem string }

type expectation struct {
	manifest, path, sum string
	algorithms          []build.Algorithm
}

// Open lists dir. dist may be empty.
func Open(dir, dist string) (*Folder, error) {
	v := &Folder{Manifests: map[string]bool{}, byName: map[string][]string{}}
	for i, root := range slices.DeleteFunc([]string{dir, dist}, func(root string) bool { return root == "" }) {
		resolved, err := disk.Resolve(root)
		if info, statErr := os.Stat(root); err != nil || statErr != nil || !info.IsDir() {
			return nil, finding.NoFiles.New("%s: no such folder", root).
				WithHint("name the folder that holds the release")
		}
		v.roots = append(v.roots, resolved)
		v.list(resolved, i == 0)
	}

	return v, nil
}

func (v *Folder) list(root string, first bool) {
	_ = filepath.WalkDir(root, func(file string, d fs.DirEntry, err error) error { // errors become failures
		switch {
		case err != nil:
			v.Fail(v.Name(file), "it cannot be read: %v", err)
		case file == root:
		case d.IsDir() && (strings.HasPrefix(d.Name(), ".") || d.Name() == "node_modules"):
			return fs.SkipDir
		case !d.IsDir() && !strings.HasPrefix(d.Name(), "."):
			if !slices.Contains(v.byName[d.Name()], file) {
				v.byName[d.Name()] = append(v.byName[d.Name()], file)
			}
			if first {
				v.Files = append(v.Files, v.Name(file))
			}
		}
		return nil
	})
}

// Name is how a real path is shown: relative to the folder that holds it.
func (v *Folder) Name(file string) string {
	for _, root := range v.roots {
		if name, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(name) {
			return filepath.ToSlash(name)
		}
	}
	return file
}

// Fail records a problem with a file.
func (v *Folder) Fail(file, format string, args ...any) {
	v.Failures = append(v.Failures, Failure{file, fmt.Sprintf(format, args...)})
}

// Manifest records that file is a manifest. One that need not be signed is
// still refused when no signed manifest covers what it names.
func (v *Folder) Manifest(file string, signed bool) { v.Manifests[file] = v.Manifests[file] || signed }

// Covered records that file has no signature of its own, so that a signed
// manifest must have its hash.
func (v *Folder) Covered(file string) { v.covered = append(v.covered, file) }

// Expect records that a file has the digest sum by one of the algorithms.
func (v *Folder) Expect(manifest, file, sum string, algorithms ...build.Algorithm) {
	v.expectations = append(v.expectations, expectation{manifest, file, strings.ToLower(sum), algorithms})
}

// Head returns the start of a file, or nothing if it cannot be read.
func (v *Folder) Head(file string) []byte {
	data, _ := v.read(file, disk.HeadSize)
	return data
}

// Read returns a manifest, or records why it cannot.
func (v *Folder) Read(file string) ([]byte, bool) {
	data, err := v.read(file, maxManifest+1)
	if err != nil {
		v.Fail(file, "%v", err)
	} else if len(data) > maxManifest {
		v.Fail(file, "it is larger than 64 MiB")
	}
	return data, err == nil && len(data) <= maxManifest
}

func (v *Folder) read(file string, limit int64) ([]byte, error) {
	resolved, err := v.contain(v.path(file))
	if err != nil {
		return nil, err
	}
	return disk.ReadStart(resolved, limit)
}

// ReadJSON decodes a manifest into value, or records why it cannot.
func (v *Folder) ReadJSON(file string, value any) bool {
	data, ok := v.Read(file)
	if !ok {
		return false
	}

	err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), value)
	if err != nil {
		v.Fail(file, "it is not well formed: %v", err)
	}

	return err == nil
}

// Has reports whether the folder has the file.
func (v *Folder) Has(file string) bool {
	return slices.Contains(v.byName[path.Base(file)], v.path(file))
}

func (v *Folder) path(file string) string { return filepath.Join(v.roots[0], filepath.FromSlash(file)) }
