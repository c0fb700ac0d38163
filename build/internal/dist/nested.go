package dist

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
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

		if entries > mostEntries {
			return fs.SkipAll
		}
		if err != nil || relative == "." {
			return nil
		}

		switch {
		case entry.IsDir() && (depth == deepest || entry.Name()[0] == '.' || l.excludes(relative)):
			return fs.SkipDir
		case depth > 0 && !entry.IsDir() && !atTop[entry.Name()] && !l.excludes(relative):
			l.addNested(relative)
		}

		return nil
	})
}

// addNested adds a file whose name is that of a build.
func (l *lister) addNested(relative string) {
	f := File{Name: path.Base(relative), Path: filepath.Join(l.Dist, relative), Relative: relative}
	named := platform.Parse(f.Name, l.Project, "")
	// A build system's folder has bare programs too, but none with a platform in its name.
	isWorkingFile := named.Class == trait.Binary && named.Arch == nil
	isNamedForRelease := named.Arch != nil || platform.Version(f.Name, l.Project) != ""
	if named.Class != trait.Other && !isWorkingFile && isNamedForRelease && f.Name[0] != '.' {
		l.Nested = append(l.Nested, f)
	}
}

// GlobsFor returns the value of "include" that takes the nested files at these paths too.
func GlobsFor(project string, nested []string) []string {
	if len(nested) == 0 {
		return nil
	}
	var globs []string
	for _, relative := range nested {
		name := "*" + platform.Extension(path.Base(relative))
		if name == "*" {
			name = platform.Parse(path.Base(relative), project, "").Command + "*"
		}
		globs = append(globs, strings.Repeat("*/", strings.Count(relative, "/"))+name)
	}
	slices.Sort(globs)
	return append([]string{"*"}, slices.Compact(globs)...)
}

// SubfolderHint says how to publish nested files by these globs. Without any, it returns "".
func SubfolderHint(globs []string) string {
	if globs == nil {
		return ""
	}

	list, _ := text.CompactJSON(globs) // strings always encode

	return "to publish those in subfolders, add the line `include: " + strings.ReplaceAll(list, `","`, `", "`) + "`"
}
