package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
)

// Contents is what one pass over a file found.
type Contents struct {
	Bare   bool   // the file is no archive
	Shared string // the folders that all files lie in, as "a/b"
	// Entries are the programs, libraries, scripts and other files with an
	// execute bit, and the links to them, in order of their paths.
	Entries []Entry
	Unusual string // a feature that simple unpackers lack
}

// Entry is a file that may be run. For a link, all but Path describes its target.
type Entry struct {
	Path       string
	Index      int
	Size       int64
	Executable bool
	program.Header
}

type inspector struct {
	Contents
	headers  program.Reader
	entries  map[string]Entry
	symlinks map[string]string
	files    int
	kept     int
}

// Inspect reads a file to its end and reports what it holds.
func Inspect(ctx context.Context, in Input) (*Contents, error) {
	x := &inspector{entries: map[string]Entry{}, symlinks: map[string]string{}}
	in.Notice = func(feature string) { x.Unusual = feature }
	if err := Walk(ctx, in, x.visit); err != nil {
		return nil, err
	}

	if x.files == 0 {
		return nil, finding.BadArchive.New("the archive is empty").
			WithHint(`build it again, or leave it out with "exclude"`)
	}

	for _, link := range slices.Sorted(maps.Keys(x.symlinks)) {
		target, err := resolve(x.symlinks, link)
		if err != nil {
			return nil, err
		}

		if entry, ok := x.entries[target]; ok {
			entry.Path = link
			x.entries[link] = entry
		}
	}

	contents := x.Contents
	contents.Entries = slices.SortedFunc(maps.Values(x.entries), func(a, b Entry) int {
		return strings.Compare(a.Path, b.Path)
	})

	return &contents, nil
}

func (x *inspector) visit(m Member, content io.Reader) error {
	if m.Mode.IsDir() || m.Litter() {
		return nil
	}
	x.Bare = m.Name == ""
	x.share(m.Path)
	// A later member replaces an earlier one of the same name.
	if m.Hard && path.Clean(m.Link) == m.Path {
		return nil
	}
	delete(x.entries, m.Path)
	delete(x.symlinks, m.Path)

	switch {
	case m.Hard:
		if err := x.hardLink(m); err != nil {
			return err
		}
	case m.Link != "":
		x.symlinks[m.Path] = m.Link
	case m.Mode.IsRegular():
		entry, err := x.read(m, content)
		// Where every file has an execute bit, it says nothing.
		if err != nil || entry.Kind == program.None && (!entry.Executable || x.kept > maxIndex/8) {
			return err
		}
		x.entries[m.Path] = entry
	default:
		return nil
	}
	const overhead = 512
	x.kept += overhead + len(m.Path) + 2*len(m.Link)
	if x.kept > maxIndex {
		return errIndex
	}
	return nil
}

func (x *inspector) share(file string) {
	x.files++
	if x.files == 1 {
		x.Shared = file
	}
	for x.Shared != "" && (!strings.HasPrefix(file, x.Shared) || !strings.HasPrefix(file[len(x.Shared):], "/")) {
		x.Shared = x.Shared[:max(0, strings.LastIndexByte(x.Shared, '/'))]
	}
}

func (x *inspector) hardLink(m Member) error {
	x.Unusual = hardLinks
	target := path.Clean(m.Link)
	if leaves(target) {
		return finding.BadArchive.New("its link %q leaves the archive", m.Path).
			WithHint("pack the file itself instead of the link")
	}

	if further, ok := x.symlinks[target]; ok {
		x.symlinks[m.Path] = further
		return nil
	}

	if entry, ok := x.entries[target]; ok {
		entry.Path = m.Path
		x.entries[m.Path] = entry
	}

	return nil
}

var (
	libraryName = regexp.MustCompile(`\.so(\.\d+)*$`)
	sampleName  = regexp.MustCompile(`(?i)(^|/)_*(tests?|testdata|testsuite|testing|fixtures?|examples?|samples?|corpus)_*/`)
)

// IsLibrary reports whether a name is a shared library's, which may look like
// a program.
func IsLibrary(file string) bool { return libraryName.MatchString(file) }

// IsSample reports whether a path below the shared folders is test material,
// which says nothing of the archive's own platform.
func IsSample(file string) bool { return sampleName.MatchString(file) }

func (x *inspector) read(m Member, content io.Reader) (Entry, error) {
	counted := &meter{ctx: context.Background(), r: content, limit: 1 << 62}
	header, err := x.headers.Read(counted, m.Size)
	if errors.Is(err, program.ErrMalformed) {
		// Data, debug symbols and test material may look like a broken program.
		if ext := strings.ToLower(path.Ext(m.Path)); ext != "" && ext != ".exe" || IsSample(m.Path) {
			err = nil
		} else if !x.Bare {
			err = fmt.Errorf("%s: %w", m.Path, err)
		}
		if err != nil {
			err = finding.BadArchive.New("%w", err).
				WithHint(`build it again, or set "inspect: false" to judge files by name alone`)
		}
	}

	if err == nil && m.Size < 0 {
		_, err = io.Copy(io.Discard, counted)
		m.Size = counted.n
	}

	if header.Kind == program.Executable && IsLibrary(m.Path) {
		header.Kind = program.Library
	}

	return Entry{Path: m.Path, Index: m.Index, Size: m.Size, Executable: m.Mode&0o111 != 0, Header: header}, err
}
