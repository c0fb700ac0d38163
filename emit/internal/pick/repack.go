package pick

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/trait"
)

// Alone returns the programs without the rest of their archive, as files
// without a folder, in the archive's order.
func (b Build) Alone(ctx context.Context, store *repack.Store) ([]repack.File, error) {
	archive, err := store.Unpack(ctx, b.File)
	if err != nil {
		return nil, err
	}

	programs := slices.Clone(b.Programs)
	slices.SortStableFunc(programs, func(a, b build.Program) int { return a.Index - b.Index })

	var files []repack.File
	for _, p := range programs {
		content, err := archive.Program(p)
		if err != nil {
			return nil, err
		}

		files = append(files, repack.File{Path: b.FileName(p), Executable: true, Content: content})
	}

	return files, nil
}

// FileName is what an installed program is called on the build's system.
func (b Build) FileName(p build.Program) string {
	source := cmp.Or(p.Path, b.Name)
	switch {
	case trait.IsJar(source), b.OS == trait.Windows && trait.IsBatch(source):
		return p.Name + trait.ExtensionOf(source)
	case b.OS == trait.Windows:
		return p.Name + ".exe"
	}

	return p.Name
}

// MayUse reports of a file that is not yet read whether a format with the filter may take programs from it.
func MayUse(filter build.Filter) func(build.File) bool {
	return func(f build.File) bool {
		return f.OS != trait.Source && f.Class != trait.Other && len(filter.Select([]build.File{f})) > 0
	}
}
