package build

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// findEditions gives each build its edition: the words of its name that are not the project's name,
// its version, a platform or packaging. A word that all builds share is part of the name.
func findEditions(files []File) {
	shared := sharedWords(files)
	isShared := func(word string) bool { return slices.Contains(shared, word) }
	for i := range files {
		f := &files[i]
		words := slices.DeleteFunc(slices.Clone(f.named.Words), isShared)

		switch {
		case f.stated.Edition != nil:
			f.Edition = text.OneLine(*f.stated.Edition)
		case f.isBuild():
			f.Edition = strings.Join(words, "-")
		default:
			f.Edition = ""
		}
	}
}

func (f File) isBuild() bool { return f.Class != trait.Other && f.OS != "" && f.OS != trait.Source }

// sharedWords returns those that all archives and programs have. Installers and packages often follow
// other rules for their names, so they count only where there is nothing else.
func sharedWords(files []File) []string {
	builds := slices.DeleteFunc(slices.Clone(files), func(f File) bool { return !f.isBuild() })
	isPackage := func(f File) bool { return f.Class != trait.Archive && f.Class != trait.Binary }
	if unpacked := slices.DeleteFunc(slices.Clone(builds), isPackage); len(unpacked) > 0 {
		builds = unpacked
	}
	if len(builds) == 0 {
		return nil
	}

	shared := slices.Clone(builds[0].named.Words)
	for _, f := range builds {
		shared = slices.DeleteFunc(shared, func(word string) bool { return !slices.Contains(f.named.Words, word) })
	}

	return shared
}
