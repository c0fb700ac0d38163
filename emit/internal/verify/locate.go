package verify

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// What manifests name may take baseBudget in memory, and more for each file that is there.
const (
	baseBudget    = 24 << 20
	budgetPerFile = 4 << 10
	costPerName   = 200
)

// Needs finds a file that this manifest names, by its path from the manifest's own folder. It
// reports a file that is missing.
func (f *File) Needs(name string) (*File, bool) { return f.NeedsIn(path.Dir(f.Name), name) }

// NeedsIn is [File.Needs] for a path from another folder.
func (f *File) NeedsIn(folder, name string) (*File, bool) {
	if !f.admit(name) {
		return nil, false
	}
	file := f.folder.pathOf(path.Join(folder, name))
	if !isThere(file) {
		f.miss(name)
		return nil, false
	}
	return f.folder.at(file), f.canUse(f.folder.at(file))
}

// Finds reports whether a built file that this manifest names is there, and notes nothing.
func (f *File) Finds(name string) bool {
	isKnown := len(f.folder.byName[path.Base(name)]) > 0 || f.folder.options.Built[name] != ""
	if !isLocal(name) || !isKnown {
		return false
	}
	copies, _ := f.copies(name)
	return len(copies) > 0
}

// locate returns each copy of a built file that this manifest names, and reports one that is missing.
func (f *File) locate(name string) (copies []*File, isGuess bool) {
	if !f.admit(name) {
		return nil, false
	}
	copies, isGuess = f.copies(name)
	if len(copies) == 0 {
		f.miss(name)
	}
	return slices.DeleteFunc(copies, func(file *File) bool { return !f.canUse(file) }), isGuess
}

// copies finds the files that a name in this manifest stands for. It looks beside the manifest or in
// the nearest folder above it, and among the built files. Failing that, it guesses the only file of
// that name.
func (f *File) copies(name string) (all []*File, isGuess bool) {
	v := f.folder
	add := func(file string) {
		if isThere(file) && !slices.Contains(all, v.at(file)) {
			all = append(all, v.at(file))
		}
	}
	for folder := f.Name; folder != "." && all == nil; {
		folder = path.Dir(folder)
		add(v.pathOf(path.Join(folder, name)))
	}
	// What dist has under a manifest's name is an earlier run's.
	if all != nil && (all[0].Role.IsManifest || all[0].Role.IsOutput) {
		return all, false
	}
	// A list in a subfolder may speak of its own file, and dist hold a namesake.
	ownsFile := all != nil && path.Dir(f.Name) != "."
	for _, dist := range v.roots[1:] {
		add(filepath.Join(dist, filepath.FromSlash(name)))
	}
	if v.options.Built[name] != "" && !ownsFile {
		add(v.built(name).path)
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

// admit reports whether a name in this manifest is worth looking for.
func (f *File) admit(name string) bool {
	v := f.folder
	switch {
	case !v.isWhole() && (!isLocal(name) || len(v.byName[path.Base(name)]) == 0):
		return false
	case !isLocal(name):
		f.Fail("it names %q, which is not a file inside the folder", name)
		return false
	case v.nameBudget < 0:
		f.Fail("it names far more files than there are")
		return false
	}
	v.nameBudget -= costPerName + len(name)
	return true
}

// canUse fails a file that this manifest names, unless it is a regular one inside the folders.
func (f *File) canUse(file *File) bool {
	err := file.reachable()
	if err != nil {
		file.Fail("%v (named in %s)", err, f.Name)
	}
	return err == nil
}

// miss reports that a file which this manifest names is not there.
func (f *File) miss(name string) {
	v := f.folder
	if !v.isWhole() || f.isLeftover {
		return
	}
	v.result.Missing = append(v.result.Missing, strings.Clone(name))
	if !v.options.IgnoreMissing {
		v.result.fail(name, "it is missing, but %s names it", f.Name)
	}
}
