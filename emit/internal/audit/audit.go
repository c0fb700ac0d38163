// Package audit is the ground on which formats check a folder: it finds and
// reads files without leaving the folder, and gathers what must hold of them.
package audit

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
	"github.com/relgen/relgen/emit/internal/disk"
)

const maxManifest = 64 << 20

// Audit is the state of one verification. Manifests go by their path below
// the folder, with slashes; the files that they name go by their real path.
type Audit struct {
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

// New lists dir. dist may be empty.
func New(dir, dist string) (*Audit, error) {
	a := &Audit{Manifests: map[string]bool{}, byName: map[string][]string{}}
	for i, root := range slices.DeleteFunc([]string{dir, dist}, func(root string) bool { return root == "" }) {
		resolved, err := disk.Resolve(root)
		if info, statErr := os.Stat(root); err != nil || statErr != nil || !info.IsDir() {
			return nil, fmt.Errorf("%s: no such folder\nhint: name the folder that holds the release", root)
		}
		a.roots = append(a.roots, resolved)
		a.list(resolved, i == 0)
	}
	return a, nil
}

func (a *Audit) list(root string, first bool) {
	_ = filepath.WalkDir(root, func(file string, d fs.DirEntry, err error) error { // errors become failures
		switch {
		case err != nil:
			a.Fail(a.Name(file), "it cannot be read: %v", err)
		case file == root:
		case d.IsDir() && (strings.HasPrefix(d.Name(), ".") || d.Name() == "node_modules"):
			return fs.SkipDir
		case !d.IsDir() && !strings.HasPrefix(d.Name(), "."):
			if !slices.Contains(a.byName[d.Name()], file) {
				a.byName[d.Name()] = append(a.byName[d.Name()], file)
			}
			if first {
				a.Files = append(a.Files, a.Name(file))
			}
		}
		return nil
	})
}

// Name is how a real path is shown: relative to the folder that holds it.
func (a *Audit) Name(file string) string {
	for _, root := range a.roots {
		if name, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(name) {
			return filepath.ToSlash(name)
		}
	}
	return file
}

// Fail records a problem with a file.
func (a *Audit) Fail(file, format string, args ...any) {
	a.Failures = append(a.Failures, Failure{file, fmt.Sprintf(format, args...)})
}

// Manifest records that file is a manifest. One that need not be signed is
// still refused when no signed manifest covers what it names.
func (a *Audit) Manifest(file string, signed bool) { a.Manifests[file] = a.Manifests[file] || signed }

// Covered records that file has no signature of its own, so that a signed
// manifest must have its hash.
func (a *Audit) Covered(file string) { a.covered = append(a.covered, file) }

// Expect records that a file has the digest sum by one of the algorithms.
func (a *Audit) Expect(manifest, file, sum string, algorithms ...build.Algorithm) {
	a.expectations = append(a.expectations, expectation{manifest, file, strings.ToLower(sum), algorithms})
}

// Head returns the start of a file, or nothing if it cannot be read.
func (a *Audit) Head(file string) []byte {
	data, _ := a.read(file, disk.HeadSize)
	return data
}

// Read returns a manifest, or records why it cannot.
func (a *Audit) Read(file string) ([]byte, bool) {
	data, err := a.read(file, maxManifest+1)
	if err != nil {
		a.Fail(file, "%v", err)
	} else if len(data) > maxManifest {
		a.Fail(file, "it is larger than 64 MiB")
	}
	return data, err == nil && len(data) <= maxManifest
}

func (a *Audit) read(file string, limit int64) ([]byte, error) {
	resolved, err := a.contain(a.path(file))
	if err != nil {
		return nil, err
	}
	return disk.ReadStart(resolved, limit)
}

// ReadJSON decodes a manifest into v, or records why it cannot.
func (a *Audit) ReadJSON(file string, v any) bool {
	data, ok := a.Read(file)
	if !ok {
		return false
	}
	err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), v)
	if err != nil {
		a.Fail(file, "it is not well formed: %v", err)
	}
	return err == nil
}

// Has reports whether the folder has the file.
func (a *Audit) Has(file string) bool {
	return slices.Contains(a.byName[path.Base(file)], a.path(file))
}

func (a *Audit) path(file string) string { return filepath.Join(a.roots[0], filepath.FromSlash(file)) }
