package build

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/text"
)

// findNested looks for builds in the subfolders that no glob reaches.
func (l *lister) findNested() {
	const deepest, mostEntries = 4, 10_000

	atTop := map[string]bool{}
	for _, f := range l.Files {
		atTop[f.Name] = true
	}

	entries := 0
	// What cannot be read is not published either.
	_ = fs.WalkDir(os.DirFS(l.Dist), ".", func(relative string, entry fs.DirEntry, err error) error {
		depth := strings.Count(relative, "/")
		entries += min(1, depth)

		switch {
		case entries > mostEntries:
			return fs.SkipAll
		case err != nil || relative == ".":
		case entry.IsDir() && (depth == deepest || entry.Name()[0] == '.' || l.excludes(relative)):
			return fs.SkipDir
		case depth > 0 && !entry.IsDir() && !atTop[entry.Name()] && !l.excludes(relative):
			l.addNested(relative)
		}

		return nil
	})
}

func (l *lister) addNested(relative string) {
	f := File{Name: path.Base(relative), Path: filepath.Join(l.Dist, relative), relative: relative}
	f.named = platform.Parse(f.Name, l.Name, "")
	f.Class = f.named.Class

	// A build folder has bare programs too, but not under such names.
	isBuild := f.Class != class.Other && (f.Class != class.Binary || f.named.Arch != nil)
	if isBuild && f.Name[0] != '.' && (f.named.Arch != nil || platform.Version(f.Name, l.Name) != "") {
		l.unlisted = append(l.unlisted, f)
	}
}

// Nested returns the paths below dist of the builds that lie in its subfolders
// and are not published, and the globs for "include" that take them too.
func (r *Release) Nested() (paths, globs []string) {
	for _, f := range r.unlisted {
		if f.info != nil {
			continue
		}

		name := "*" + platform.Extension(f.Name)
		if name == "*" {
			name = f.named.Command + "*"
		}

		paths = append(paths, f.relative)
		globs = append(globs, strings.Repeat("*/", strings.Count(f.relative, "/"))+name)
	}
	if len(paths) == 0 {
		return nil, nil
	}

	slices.Sort(globs)

	return paths, append([]string{"*"}, slices.Compact(globs)...)
}

func (r *Release) subfolderHint() string {
	_, globs := r.Nested()
	if globs == nil {
		return ""
	}

	list, _ := text.CompactJSON(globs) // strings always encode

	return "to publish those in subfolders, add the line `include: " + strings.ReplaceAll(list, `","`, `", "`) + "`"
}
