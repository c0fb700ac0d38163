package build

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

var (
	signatureName = regexp.MustCompile(
		`(?i)\.(asc|sig|sign|minisig|sshsig|p7s|sigstore|sigstore\.json)$|sums?(\.txt)?\.gpg$`,
	)
	// The second part is for the version in "checksums-1.2.3.txt".
	hashFileName = regexp.MustCompile(`(?i)(?:^|[-_.])(?:checksums?|hashes|sums|shasums?\d*|` +
		`(` + algorithmWords() + `|sha-?224|sha)-?(?:sums?)?)` +
		`(?:[-_.]v?\d+(?:\.\d+)+)?(?:\.txt)?$`)
)

func algorithmWords() string {
	values, others := Algorithm("").Spellings()
	for _, a := range Algorithms() {
		others = append(others, a.Title())
	}
	return strings.ReplaceAll(strings.Join(append(values, others...), "|"), "-", "[-_]?")
}

// IsHashFile reports whether a name is that of a list of digests, such as
// SHA256SUMS or checksums.txt, and which algorithm it states, if any.
func IsHashFile(name string) (stated Algorithm, ok bool) {
	m := hashFileName.FindStringSubmatch(name)
	if m != nil {
		_ = stated.UnmarshalText([]byte(m[1])) // it stays empty if there is none
	}
	return stated, m != nil
}

// isAccessory reports whether a file only vouches for others.
func isAccessory(name, project string) bool {
	return signatureName.MatchString(name) ||
		hashFileName.MatchString(name) && (project == "" || !isProgramOf(name, project))
}

// isProgramOf spares the bare program of a project with a name such as b3sum.
func isProgramOf(name, project string) bool {
	rest, ok := strings.CutPrefix(name, project)
	return ok && strings.Trim(rest, "-_.v0123456789") == ""
}

// list finds the release files in dist.
func (r *Release) list(ctx context.Context, filter Filter, description string) error {
	root, err := os.Stat(r.Dist)
	if err != nil || !root.IsDir() {
		return finding.NoFiles.New("%s: no such folder of built files", r.Dist).
			WithHint(`build first, or name the folder with --dist or the key "dist"`)
	}

	l := lister{Release: r, filter: filter}
	l.deep = slices.DeleteFunc(slices.Clone(filter.Include), func(g Glob) bool { return !g.deep() })
	for _, own := range []string{r.Out, description} {
		if info, err := os.Stat(own); err == nil {
			l.own = append(l.own, info)
		}
	}

	err = l.walk("", []fs.FileInfo{root})

	l.addUploads(ctx)

	if len(filter.Include) == 0 {
		l.findNested()
	}

	return err
}

type lister struct {
	*Release
	filter Filter
	deep   []Glob
	own    []fs.FileInfo
}

// walk follows links, except into one of the folder's parents.
func (l *lister) walk(folder string, parents []fs.FileInfo) error {
	entries, err := os.ReadDir(filepath.Join(l.Dist, folder))
	errs := []error{err}
	for _, entry := range entries {
		relative := path.Join(folder, entry.Name())
		wanted := l.wants(relative)
		signature := signatureName.MatchString(entry.Name()) && l.selects(relative)
		if strings.HasPrefix(entry.Name(), ".") || !wanted && !signature && len(l.deep) == 0 {
			continue
		}

		file := filepath.Join(l.Dist, relative)
		info, err := os.Stat(file)
		found := File{Name: entry.Name(), Path: file, relative: relative, info: info}
		same := func(other fs.FileInfo) bool { return os.SameFile(info, other) }
		switch {
		case err != nil && wanted:
			errs = append(errs, finding.Unreadable.New("%s: cannot be read: %w", file, errors.Unwrap(err)).
				WithHint(`if it is a broken link, remove it or leave it out with "exclude"`))
		case err != nil, slices.ContainsFunc(l.own, same):
		case info.IsDir() && len(l.deep) > 0 && !l.excludes(relative) && !slices.ContainsFunc(parents, same):
			errs = append(errs, l.walk(relative, append(parents, info)))
		case info.Mode().IsRegular() && wanted:
			found.Size = info.Size()
			l.Files = append(l.Files, found)
		case info.Mode().IsRegular() && signature:
			found.Size = info.Size()
			l.unlisted = append(l.unlisted, found)
		}
	}

	return errors.Join(errs...)
}

func (l *lister) wants(relative string) bool {
	return !isAccessory(path.Base(relative), l.Name) && !l.goReleaser.Owns(relative) && l.selects(relative)
}

func (l *lister) selects(relative string) bool {
	if l.excludes(relative) {
		return false
	}
	if strings.Contains(relative, "/") {
		return matchAny(l.deep, relative)
	}
	return len(l.filter.Include) == 0 || matchAny(l.filter.Include, relative)
}

func (l *lister) excludes(relative string) bool { return matchAny(l.filter.Exclude, relative) }
