package verify

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// What manifests name may take baseRoom in memory, and more for each file that is there.
const (
	baseRoom    = 24 << 20
	roomPerFile = 4 << 10
	perName     = 200
)

// reachable returns nil for a regular file inside the folders.
func (v *Folder) reachable(file string) error {
	resolved, err := filepath.EvalSymlinks(file)
	if err != nil {
		return err
	}

	if _, _, inside := v.below(resolved); !inside && !v.exempt[file] {
		return errors.New("it is a link that leads outside the folder")
	}

	if info, err := os.Stat(resolved); err != nil || !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}

	return nil
}

// Beside finds a file by its path from a manifest's own folder. It records a file that is missing.
func (v *Folder) Beside(manifest, name string) (string, bool) {
	return v.At(manifest, path.Dir(manifest), name)
}

// At is [Folder.Beside] for a path from another folder.
func (v *Folder) At(manifest, folder, name string) (string, bool) {
	if !v.admit(manifest, name) {
		return "", false
	}

	file := v.path(path.Join(folder, name))
	if !isThere(file) {
		v.miss(manifest, name)

		return "", false
	}

	return file, v.usable(manifest, file)
}

// Finds reports whether a built file that a manifest names is there, and records nothing.
func (v *Folder) Finds(manifest, name string) bool {
	if !isLocal(name) || len(v.byName[path.Base(name)]) == 0 && v.options.Built[name] == "" {
		return false
	}

	copies, _ := v.copies(manifest, name)

	return len(copies) > 0
}

// locate returns each copy of a built file that a manifest names, and records one that is missing.
func (v *Folder) locate(manifest, name string) (copies []string, isGuess bool) {
	if !v.admit(manifest, name) {
		return nil, false
	}

	copies, isGuess = v.copies(manifest, name)
	if len(copies) == 0 {
		v.miss(manifest, name)
	}

	return slices.DeleteFunc(copies, func(file string) bool { return !v.usable(manifest, file) }), isGuess
}

// copies looks beside the manifest or in the nearest folder above it, and among
// the built files. Failing that, it guesses the only file of that name.
func (v *Folder) copies(manifest, name string) (all []string, isGuess bool) {
	for folder := manifest; folder != "." && all == nil; {
		folder = path.Dir(folder)
		if file := v.path(path.Join(folder, name)); isThere(file) {
			all = append(all, file)
		}
	}

	// What dist has under a manifest's name is an earlier run's.
	if all != nil && (v.IsManifest(all[0]) || v.outputs[all[0]]) {
		return all, false
	}

	var others []string
	for _, dist := range v.roots[1:] {
		others = append(others, filepath.Join(dist, filepath.FromSlash(name)))
	}

	// A list in a subfolder may speak of its own file, and dist hold a namesake.
	ownsFile := all != nil && path.Dir(manifest) != "."
	if v.options.Built[name] != "" && !ownsFile {
		others = append(others, v.built(name))
	}

	for _, file := range others {
		if isThere(file) && !slices.Contains(all, file) {
			all = append(all, file)
		}
	}

	if namesakes := v.byName[path.Base(name)]; all == nil && len(namesakes) == 1 {
		return slices.Clone(namesakes), true
	}

	return all, false
}

func isThere(file string) bool {
	_, err := os.Stat(file)

	return err == nil
}

func isLocal(name string) bool {
	return filepath.IsLocal(name) && filepath.IsLocal(strings.ReplaceAll(name, `\`, "/"))
}

// admit reports whether a name is worth looking for.
func (v *Folder) admit(manifest, name string) bool {
	switch {
	case v.chosen != nil && (!isLocal(name) || len(v.byName[path.Base(name)]) == 0):
		return false
	case !isLocal(name):
		v.Fail(manifest, "it names %q, which is not a file inside the folder", name)

		return false
	case v.room < 0:
		v.Fail(manifest, "it names far more files than there are")

		return false
	}

	v.room -= perName + len(name)

	return true
}

func (v *Folder) usable(manifest, file string) bool {
	err := v.reachable(file)
	if err != nil {
		v.Fail(file, "%v (named in %s)", err, v.name(manifest))
	}

	return err == nil
}

func (v *Folder) miss(manifest, name string) {
	if v.chosen != nil {
		return
	}

	v.result.Missing = append(v.result.Missing, strings.Clone(name))
	if !v.options.IgnoreMissing {
		v.report(name, "it is missing, but %s names it", v.name(manifest))
	}
}
