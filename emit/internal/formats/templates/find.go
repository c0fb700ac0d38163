package templates

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/templates"
)

// picker serves the helpers "pick" and "find".
func picker(r *build.Release, files []build.File, release templates.Release) templates.Picker {
	return func(os, arch string, globs ...string) (*templates.File, error) {
		name, err := find(r, files, os, arch, globs)
		for i, f := range release.Files {
			if f.Name == name {
				return &release.Files[i], nil
			}
		}

		return nil, err
	}
}

var order = pick.Order(
	pick.ByClass(trait.Archive, trait.Binary, trait.Volume, trait.Installer),
	pick.CurrentFirst,
	pick.UsualLibc,
	pick.Avoid(pick.IsTeXTree),
)

// find returns the name of the best file, or "". An empty os or arch is any.
func find(r *build.Release, files []build.File, os, arch string, globs []string) (string, error) {
	wanted, err := build.Platform(os, arch)
	if err != nil {
		return "", err
	}

	filter := build.Filter{Include: make([]build.Glob, len(globs))}
	for i, glob := range globs {
		if err := filter.Include[i].UnmarshalText([]byte(glob)); err != nil {
			return "", err
		}
	}

	files, _ = pick.OfProduct(r, filter.Select(files))
	if wanted.OS != "" && wanted.OS != trait.AnySystem {
		files = pick.PerSystem(files)
	}

	files = slices.DeleteFunc(files, func(f build.File) bool {
		return !serves(f, wanted) || (f.Class == trait.Other && len(globs) == 0)
	})
	if len(files) == 0 {
		return "", nil
	}

	slices.SortStableFunc(files, order)
	if len(files) > 1 && order(files[0], files[1]) == 0 {
		return "", finding.Tie.New("%s and %s fit equally well", files[0].Name, files[1].Name).
			WithHint(`add a glob for the one to take, as in pick %q %q "*.zip"`, os, arch).
			About(files[0].Name, files[1].Name)
	}

	return files[0].Name, nil
}

func serves(f, wanted build.File) bool {
	for _, arch := range wanted.Arch {
		if !slices.Contains(f.Arch, arch) && !pick.IsPortable(f) {
			return false
		}
	}

	return (wanted.OS == "" || f.OS == wanted.OS) && (wanted.Variant == "" || f.Variant == wanted.Variant)
}
