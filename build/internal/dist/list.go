// Package dist lists the folder of built files, and checks that what it holds can be published.
//
// Start at [List]. The checks are in names.go and secrets.go.
package dist

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/finding"
)

// Options say which folder to list, and which of its files count.
type Options struct {
	Dist, Out   string
	Description string // its path, since it may lie among the built files
	Project     string
	Filter      description.Filter
	GoReleaser  *goreleaser.Folder
}

// File is a file in dist.
type File struct {
	Name     string // as it will be published
	Path     string
	Relative string      // the path below dist, with slashes
	Info     fs.FileInfo // nil for a nested file, which is never opened
}

// Listing is what dist holds.
type Listing struct {
	Files      []File // the built files
	Signatures []File // which relgen does not list, though a pipeline may upload them
	Nested     []File // the builds in subfolders that no glob reaches
	Findings   []finding.Finding
}

// List finds the built files. Beside an error, it returns those that it could find.
func List(ctx context.Context, o Options) (Listing, error) {
	root, err := os.Stat(o.Dist)
	if err != nil || !root.IsDir() {
		return Listing{}, finding.NoFiles.New("%s: no such folder of built files", o.Dist).
			WithHint(`build first, or name the folder with --dist or the key "dist"`)
	}
	l := lister{Options: o}
	l.deepGlobs = slices.DeleteFunc(slices.Clone(o.Filter.Include), func(g description.Glob) bool { return !g.IsDeep() })
	for _, path := range []string{o.Out, o.Description} {
		if info, err := os.Stat(path); err == nil {
			l.skipped = append(l.skipped, info)
		}
	}
	err = l.walk("", []fs.FileInfo{root})
	l.addUploads(ctx)
	if len(o.Filter.Include) == 0 {
		l.findNested()
	}
	return l.Listing, err
}

// lister fills a listing.
type lister struct {
	Options
	Listing
	deepGlobs []description.Glob // those of "include" that reach into subfolders
	skipped   []fs.FileInfo      // the output folder and the description
}

// walk lists a folder below dist. It follows links, except into one of the
// folder's parents.
func (l *lister) walk(folder string, parents []fs.FileInfo) error {
	entries, err := os.ReadDir(filepath.Join(l.Dist, folder))
	errs := []error{err}
	for _, entry := range entries {
		errs = append(errs, l.visit(folder, entry.Name(), parents))
	}

	return errors.Join(errs...)
}

// visit lists one entry of a folder, if it is a built file or a signature. It walks a subfolder that a glob may reach.
func (l *lister) visit(folder, name string, parents []fs.FileInfo) error {
	relative := path.Join(folder, name)
	isWanted := l.wants(relative)
	isSignature := signatureName.MatchString(name) && l.selects(relative)
	goesDeep := len(l.deepGlobs) > 0
	mayMatter := isWanted || isSignature || goesDeep
	isHidden := strings.HasPrefix(name, ".") && !l.isNamedOutright(relative)
	if isHidden || !mayMatter {
		return nil
	}

	file := filepath.Join(l.Dist, relative)
	info, err := os.Stat(file)
	if err != nil && isWanted {
		return finding.Unreadable.New("%s: cannot be read: %w", file, errors.Unwrap(err)).
			WithHint(`if it is a broken link, remove it or leave it out with "exclude"`)
	}
	if err != nil {
		return nil // it would not be published anyway
	}

	same := func(other fs.FileInfo) bool { return os.SameFile(info, other) }
	if slices.ContainsFunc(l.skipped, same) {
		return nil
	}

	found := File{Name: name, Path: file, Relative: relative, Info: info}
	switch {
	case info.IsDir() && goesDeep && !l.excludes(relative) && !slices.ContainsFunc(parents, same):
		return l.walk(relative, append(parents, info))
	case info.Mode().IsRegular() && isWanted:
		l.Files = append(l.Files, found)
	case info.Mode().IsRegular() && isSignature:
		l.Signatures = append(l.Signatures, found)
	}

	return nil
}

// wants reports whether a file is a built one. Some kinds are only if "include" names them outright.
func (l *lister) wants(relative string) bool {
	isUsuallyLeftOut := isHashOrSignature(path.Base(relative), l.Project) || l.GoReleaser.Owns(relative)

	return l.selects(relative) && (!isUsuallyLeftOut || l.isNamedOutright(relative))
}

// isNamedOutright reports whether "include" asks for this very file, and does not merely sweep it up. A glob with
// a star does so if it spells a hash file or a signature, as "*.sigstore.json" does and "*.json" does not.
func (l *lister) isNamedOutright(relative string) bool {
	isVisible := !strings.HasPrefix(path.Base(relative), ".")

	return slices.ContainsFunc(l.Filter.Include, func(glob description.Glob) bool {
		spelled := strings.ReplaceAll(path.Base(string(glob)), "*", "")
		spellsKind := isVisible && isHashOrSignature(spelled, l.Project)
		isLiteral := path.Base(string(glob)) == path.Base(relative)

		return (isLiteral || spellsKind) && description.MatchAny([]description.Glob{glob}, relative)
	})
}

func (l *lister) selects(relative string) bool {
	if l.excludes(relative) {
		return false
	}
	if strings.Contains(relative, "/") {
		return description.MatchAny(l.deepGlobs, relative)
	}
	return len(l.Filter.Include) == 0 || description.MatchAny(l.Filter.Include, relative)
}

func (l *lister) excludes(relative string) bool {
	return description.MatchAny(l.Filter.Exclude, relative)
}
