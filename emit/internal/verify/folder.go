// Package verify asks of each file in a folder which checked hash covers its
// content, and which good signature covers that hash. Formats tell it what
// their manifests claim.
package verify

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

// Options say what to verify.
type Options struct {
	Dir, Dist string
	// Only, if set, names the files in Dir to verify. Subfolders are then not
	// searched, and nothing counts that does not bear on these files.
	Only []string
	// Built has the publisher's own built files, by their published names, as
	// paths below Dist, or without that below Dir. They may be links that lead anywhere.
	Built         map[string]string
	IgnoreMissing bool
	Keys          map[string]sign.Verifier // by the signer's name
	Progress      func(done, total int64)
}

// Folder is the state of one verification. Its methods take a file as one of
// Files, or as the absolute path that another method has returned.
type Folder struct {
	// Files are those that may be manifests, as paths below the folder with slashes.
	Files []string

	// Lanes are for the hashing that inspections do.
	Lanes digest.Group

	options Options
	roots   []string // the folder, and that of the built files
	present []string // all that lies in them, with a folder that is not searched as one entry
	byName  map[string][]string
	chosen  map[string]bool // what the user has named; nil for a whole folder
	exempt  map[string]bool // links that may lead outside

	manifests   map[string]bool // whether each must have its own signature
	outputs     map[string]bool // further files that are not built ones
	unsigned    map[string]bool // the manifests that never have one
	lists       map[string]bool // the manifests that have hashes
	claims      []*claim
	mentions    []mention
	inspections []inspection
	signatures  []*signature
	partial     map[string]bool // clear-signed files with text around the signed part
	room        int             // the bytes that may still be spent on what manifests name

	problems map[string]string // the first of each file
	result   Result
}

// Open lists the folders.
func Open(o Options) (*Folder, error) {
	v := &Folder{
		options:   o,
		byName:    map[string][]string{},
		exempt:    map[string]bool{},
		manifests: map[string]bool{},
		outputs:   map[string]bool{},
		lists:     map[string]bool{},
		unsigned:  map[string]bool{},
		partial:   map[string]bool{},
		problems:  map[string]string{},
	}

	for _, root := range slices.DeleteFunc([]string{o.Dir, o.Dist}, func(root string) bool { return root == "" }) {
		resolved, err := disk.Resolve(root)
		if info, statErr := os.Stat(root); err != nil || statErr != nil || !info.IsDir() {
			return nil, finding.NoFiles.New("%s: no such file or folder", root).
				WithHint("name the folder that holds the release, or the files to check")
		}

		v.roots = append(v.roots, resolved)
	}

	v.choose()
	v.list(v.roots[0], true)
	if dist := v.roots[len(v.roots)-1]; dist != v.roots[0] {
		v.list(dist, false)
	}

	v.room = baseRoom + roomPerFile*len(v.present)

	return v, nil
}

func (v *Folder) choose() {
	for name := range v.options.Built {
		v.exempt[v.built(name)] = true
	}

	if v.options.Only == nil {
		return
	}

	v.options.IgnoreMissing = true
	v.chosen = map[string]bool{}
	for _, name := range v.options.Only {
		v.chosen[v.path(name)] = true
		v.exempt[v.path(name)] = true
	}
}

func (v *Folder) built(name string) string {
	return filepath.Join(v.roots[len(v.roots)-1], v.options.Built[name])
}

func (v *Folder) list(root string, holdsManifests bool) {
	_ = filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error { // errors become failures
		switch {
		case err != nil:
			v.Fail(file, "it cannot be read: %v", err)
		case file == root:
		case entry.IsDir() && file == v.roots[0]:
			return fs.SkipDir
		case entry.IsDir() && (v.chosen != nil || entry.Name()[0] == '.' || entry.Name() == "node_modules"):
			v.present = append(v.present, file+string(filepath.Separator))

			return fs.SkipDir
		case !entry.IsDir() && !v.Has(file):
			v.add(file, holdsManifests)
		}

		return nil
	})
}

func (v *Folder) add(file string, mayBeManifest bool) {
	name := filepath.Base(file)
	v.present = append(v.present, file)
	v.byName[name] = append(v.byName[name], file)

	if mayBeManifest && name[0] != '.' {
		v.Files = append(v.Files, v.name(file))
	}
}

// Has reports whether a file is there.
func (v *Folder) Has(file string) bool {
	return slices.Contains(v.byName[filepath.Base(file)], v.path(file))
}

// Folders returns the names of the folder that a file lies in, and of the one above that.
func (v *Folder) Folders(file string) (own, above string) {
	folder := filepath.Dir(v.path(file))

	return filepath.Base(folder), filepath.Base(filepath.Dir(folder))
}

// IsPartial reports whether files may be missing.
func (v *Folder) IsPartial() bool { return v.options.IgnoreMissing }

func (v *Folder) path(file string) string {
	if filepath.IsAbs(file) {
		return file
	}

	return filepath.Join(v.roots[0], filepath.FromSlash(file))
}

// below returns a path from the first folder that holds it.
func (v *Folder) below(file string) (name, root string, ok bool) {
	for _, root := range v.roots {
		if name, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(name) {
			return name, root, true
		}
	}

	return file, "", false
}

// name is how a file is shown. One in dist has that before it only if the folder has a namesake.
func (v *Folder) name(file string) string {
	name, root, ok := v.below(v.path(file))
	if ok && root != v.roots[0] && v.Has(name) {
		name = filepath.Join(v.options.Dist, name)
	}

	if strings.HasSuffix(file, string(filepath.Separator)) {
		name += "/"
	}

	return filepath.ToSlash(name)
}
