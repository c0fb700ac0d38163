// Package verify asks of each file in a folder which checked hash covers its content, and which
// good signature covers that hash.
//
// Start at [Run]. It lists a [Folder], which holds one [File] for each file. Each format and each
// record then notes on those what it states, and [Folder.Judge] takes the steps that lead to a verdict.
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
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/trust"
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
	Keys          Keys
	Progress      func(done, total int64)
}

// Keys are the public keys that the user has given, by the signer's name.
type Keys = trust.Keys

// Folder holds the files of one verification.
type Folder struct {
	// Files are those that may be manifests.
	Files []*File
	// Lanes are for the hashing that inspections do.
	Lanes digest.Group

	options    Options
	roots      []string // the folder, and that of the built files
	byPath     map[string]*File
	byName     map[string][]*File // those that are there, by their last name
	nameBudget int                // the bytes that may still be spent on what manifests name
	keptHeads  int                // the bytes that the starts of files take
	releases   []*release
	result     Result
}

// Open lists the folders.
func Open(o Options) (*Folder, error) {
	o.IgnoreMissing = o.IgnoreMissing || o.Only != nil
	v := &Folder{options: o, byPath: map[string]*File{}, byName: map[string][]*File{}}
	for _, root := range slices.DeleteFunc([]string{o.Dir, o.Dist}, func(root string) bool { return root == "" }) {
		resolved, err := disk.Resolve(root)
		if info, statErr := os.Stat(root); err != nil || statErr != nil || !info.IsDir() {
			return nil, finding.NoFiles.New("%s: no such file or folder", root).
				WithHint("name the folder that holds the release, or the files to check")
		}
		v.roots = append(v.roots, resolved)
	}
	v.list(v.roots[0])
	if dist := v.roots[len(v.roots)-1]; dist != v.roots[0] {
		v.list(dist)
	}
	v.nameBudget = baseBudget + budgetPerFile*len(v.byPath)
	for name := range o.Built {
		v.built(name).mayLeadOutside = true
	}
	for _, name := range o.Only {
		v.File(name).isChosen = true
		v.File(name).mayLeadOutside = true
	}
	return v, nil
}

// list adds what lies in a folder. A subfolder that is not searched becomes one entry.
func (v *Folder) list(root string) {
	_ = filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error { // errors become failures
		if err != nil {
			v.at(file).Fail("it cannot be read: %v", err)
			return nil
		}
		if file == root {
			return nil
		}

		switch {
		case entry.IsDir() && file == v.roots[0]:
			return fs.SkipDir
		case entry.IsDir() && !v.searches(entry.Name()):
			v.at(file + string(filepath.Separator)).isListed = true
			return fs.SkipDir
		case !entry.IsDir() && !v.at(file).isListed:
			found := v.at(file)
			found.isListed = true
			v.byName[entry.Name()] = append(v.byName[entry.Name()], found)
			if root == v.roots[0] && entry.Name()[0] != '.' {
				v.Files = append(v.Files, found)
			}
		}
		return nil
	})
}

func (v *Folder) searches(subfolder string) bool {
	isVisible := subfolder[0] != '.' || subfolder == record.Folder

	return v.isWhole() && isVisible && subfolder != "node_modules"
}

// isWhole reports whether the folder is verified, and not only some files that the user has named.
func (v *Folder) isWhole() bool { return v.options.Only == nil }

// IsPartial reports whether files may be missing.
func (v *Folder) IsPartial() bool { return v.options.IgnoreMissing }

// File returns the file at a path below the folder, whether it is there or not.
func (v *Folder) File(name string) *File { return v.at(v.pathOf(name)) }

func (v *Folder) pathOf(name string) string {
	return filepath.Join(v.roots[0], filepath.FromSlash(name))
}

// built returns the publisher's own built file of a name.
func (v *Folder) built(name string) *File {
	return v.at(filepath.Join(v.roots[len(v.roots)-1], v.options.Built[name]))
}

// at returns the one File of an absolute path.
func (v *Folder) at(file string) *File {
	if v.byPath[file] == nil {
		v.byPath[file] = &File{Name: v.nameOf(file), path: file, folder: v}
	}
	return v.byPath[file]
}

// nameOf returns how a file is shown. One in dist has that before it only if the folder has a namesake.
func (v *Folder) nameOf(file string) string {
	name, root := v.below(file)
	if namesake := v.byPath[v.pathOf(name)]; root != "" && root != v.roots[0] && namesake != nil && namesake.isListed {
		name = filepath.Join(v.options.Dist, name)
	}
	if strings.HasSuffix(file, string(filepath.Separator)) {
		name += "/"
	}
	return filepath.ToSlash(name)
}

// below returns a path from the first root that holds it. The root is empty if none does.
func (v *Folder) below(file string) (name, root string) {
	for _, root := range v.roots {
		if name, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(name) {
			return name, root
		}
	}
	return file, ""
}
