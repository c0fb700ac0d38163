package verify

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// contain returns the real path of a regular file inside the folders.
func (v *Folder) contain(file string) (string, error) {
	resolved, err := filepath.EvalSymlinks(file)
	if err != nil {
		return "", err
	}
	if filepath.IsAbs(v.Name(resolved)) {
		return "", errors.New("it is a link that leads outside the folder")
	}
	if info, err := os.Stat(resolved); err != nil || !info.Mode().IsRegular() {
		return "", errors.New("it is not a regular file")
	}

	return resolved, nil
}

// Beside finds a file that a manifest names, relative to the manifest's own
// folder. It records a file that is missing.
func (v *Folder) Beside(manifest, name string) (string, bool) {
	return v.first(manifest, name, v.path(path.Join(path.Dir(manifest), name)))
}

// At is [Folder.Beside] for a name that is relative to the verified folder.
func (v *Folder) At(manifest, name string) (string, bool) {
	return v.first(manifest, name, v.path(name))
}

// Locate finds a built file that a manifest names: beside the manifest, in a
// folder above it, in that of the built files, or else wherever the only file
// of that name lies. It records a file that is missing.
func (v *Folder) Locate(manifest, name string) (string, bool) {
	return v.first(manifest, name, v.places(manifest, name)...)
}

func (v *Folder) places(manifest, name string) (places []string) {
	for folder := manifest; folder != "."; {
		folder = path.Dir(folder)
		places = append(places, v.path(path.Join(folder, name)))
	}

	for _, dist := range v.roots[1:] {
		places = append(places, filepath.Join(dist, filepath.FromSlash(name)))
	}

	if all := v.byName[path.Base(name)]; len(all) == 1 {
		places = append(places, all[0])
	}

	return places
}

func (v *Folder) first(manifest, name string, places ...string) (string, bool) {
	if !filepath.IsLocal(name) || !filepath.IsLocal(strings.ReplaceAll(name, `\`, "/")) {
		v.Fail(manifest, "it names %q, which is not a file inside the folder", name)
		return "", false
	}

	for _, place := range places {
		switch resolved, err := v.contain(place); {
		case err == nil:
			return resolved, true
		case !errors.Is(err, fs.ErrNotExist):
			v.Fail(v.Name(place), "%v (named in %s)", err, manifest)
			return "", false
		}
	}

	v.Missing = append(v.Missing, name)
	if !v.IgnoreMissing {
		v.Fail(name, "it is missing, but %s names it", manifest)
	}

	return "", false
}
