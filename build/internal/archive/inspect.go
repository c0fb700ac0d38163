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

	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/symlinks"
	"github.com/relgen/relgen/internal/trait"
)

// Contents is what one pass over a file found.
type Contents struct {
	Bare   bool   // the file is no archive
	Shared string // the folders that all files lie in, as "a/b"
	// OnlyFolder is set if the top holds one folder, and beside it only hidden entries.
	OnlyFolder string
	// Entries are the programs, libraries, installers, scripts and other files
	// with an execute bit, and the links to them, in order of their paths.
	Entries []Entry
	Census  member.Census
	Links   *symlinks.Set
	// StaticLibraries has the header of one for each platform.
	StaticLibraries []program.Header
	Unusual         string // a feature that simple unpackers lack
	// HasRareZipMethod is set for a zip with a member that is neither stored nor deflated.
	HasRareZipMethod bool
}

// Entry is a file that may be run. For a link, all but Path describes its target.
type Entry struct {
	Path       string
	Real       string // Path without symbolic links
	Index      int
	Size       int64
	Executable bool
	program.Header
	// Script is empty but for a script that lies near the top.
	Script program.ScriptText
}

type inspector struct {
	Contents
	whole    io.ReaderAt // set for a file that is not packed
	headers  program.Reader
	entries  map[string]Entry
	symlinks map[string]string
	hasTop   bool
	files    int
	kept     int
}

// Inspect reads a file to its end and reports what it holds.
func Inspect(ctx context.Context, in Input) (*Contents, error) {
	x := &inspector{entries: map[string]Entry{}, symlinks: map[string]string{}}
	if in.Packing == "" {
		x.whole = in.At
	}
	in.Notice = func(feature string) {
		x.Unusual = feature
		x.HasRareZipMethod = x.HasRareZipMethod || feature == rareMethod
	}

	if err := Walk(ctx, in, x.visit); err != nil {
		return nil, err
	}
	if x.files == 0 {
		return nil, finding.BadArchive.New("the archive is empty").
			WithHint(`build it again, or leave it out with "exclude"`)
	}
	if err := x.followLinks(ctx); err != nil {
		return nil, err
	}

	contents := x.Contents
	for _, file := range slices.Sorted(maps.Keys(x.entries)) {
		contents.Entries = append(contents.Entries, x.entries[file])
	}

	return &contents, nil
}

func badLink(link string, why error) error {
	return finding.BadArchive.New("its link %q %w", link, why).
		WithHint("pack the file itself instead of the link, or leave the link out")
}

func (x *inspector) followLinks(ctx context.Context) error {
	x.Links = symlinks.New(x.symlinks)
	for _, link := range slices.Sorted(maps.Keys(x.symlinks)) {
		if err := ctx.Err(); err != nil {
			return err
		}

		target, err := x.Links.Resolve(link)
		if err != nil {
			return badLink(link, err)
		}

		if entry, ok := x.entries[target]; ok {
			entry.Path = link
			x.entries[link] = entry
		}
	}

	return nil
}

func (x *inspector) visit(m Member, content io.Reader) error {
	x.noteTop(m)
	if m.Mode.IsDir() || m.IsMacOSMetadata() {
		return nil
	}

	x.Bare = m.Name == ""
	x.narrowShared(m.Path)

	// A later member replaces an earlier one of the same name.
	if m.Hard && path.Clean(m.Link) == m.Path {
		return nil
	}
	delete(x.entries, m.Path)
	delete(x.symlinks, m.Path)

	switch {
	case m.Hard:
		return x.hardLink(m)
	case m.Link != "":
		return x.symlink(m.Path, m.Link)
	case m.Mode.IsRegular():
		return x.regular(m, content)
	}

	return nil
}

func (x *inspector) noteTop(m Member) {
	top, _, isNested := strings.Cut(m.Path, "/")

	switch isFolder := isNested || m.Mode.IsDir(); {
	case strings.HasPrefix(top, ".") || m.IsMacOSMetadata():
		return
	case !x.hasTop && isFolder:
		x.OnlyFolder = top
	case top != x.OnlyFolder:
		x.OnlyFolder = ""
	}

	x.hasTop = true
}

// spendMemory counts what is remembered of a member.
func (x *inspector) spendMemory(file string, size int) error {
	const overhead = 512

	x.kept += overhead + len(file) + size
	if x.kept > maxIndex {
		return errIndex
	}

	return nil
}

func (x *inspector) narrowShared(file string) {
	x.files++
	if x.files == 1 {
		x.Shared = file
	}

	for x.Shared != "" && (!strings.HasPrefix(file, x.Shared) || !strings.HasPrefix(file[len(x.Shared):], "/")) {
		x.Shared = x.Shared[:max(0, strings.LastIndexByte(x.Shared, '/'))]
	}
}

func (x *inspector) symlink(link, target string) error {
	const perFolder = 256

	x.symlinks[link] = target

	return x.spendMemory(link, 2*len(target)+perFolder*strings.Count(link, "/"))
}

func (x *inspector) hardLink(m Member) error {
	x.Unusual = hardLinks

	target := path.Clean(m.Link)
	if leadsOutside(target) {
		return badLink(m.Path, symlinks.ErrOutside)
	}
	if further, ok := x.symlinks[target]; ok {
		return x.symlink(m.Path, further)
	}

	entry, ok := x.entries[target]
	if !ok {
		return nil
	}

	entry.Path = m.Path
	entry.Real = m.Path
	x.entries[m.Path] = entry

	return x.spendMemory(m.Path, 0)
}

func (x *inspector) regular(m Member, content io.Reader) error {
	entry, err := x.read(m, content)
	if err != nil {
		return err
	}
	x.Census.Add(m.Path, entry.Kind)

	isStaticLibrary := entry.Kind == program.None && entry.Arch != nil
	isAlike := func(h program.Header) bool { return h.OS == entry.OS && slices.Equal(h.Arch, entry.Arch) }
	if isStaticLibrary && !slices.ContainsFunc(x.StaticLibraries, isAlike) {
		x.StaticLibraries = append(x.StaticLibraries, entry.Header)
	}

	// Where every file has an execute bit, it says nothing.
	mayRun := entry.Executable || trait.IsBatch(m.Path)
	unremarkable := entry.Kind == program.None && (!mayRun || x.kept > maxIndex/8)
	if unremarkable || entry.Kind == program.Symbols {
		return nil
	}
	x.entries[m.Path] = entry

	return x.spendMemory(m.Path, entry.MemorySize()+len(strings.Join(entry.Script.FileNames, "")))
}

var libraryName = regexp.MustCompile(`\.so(\.\d+)*$|(?i)\.dll$`)

// IsLibrary reports whether a name is a shared library's, which may look like
// a program.
func IsLibrary(file string) bool { return libraryName.MatchString(file) }

func (x *inspector) read(m Member, content io.Reader) (Entry, error) {
	counted := &countingReader{ctx: context.Background(), r: content, limit: 1 << 62}
	entry := Entry{Path: m.Path, Real: m.Path, Index: m.Index, Size: m.Size, Executable: m.Mode&0o111 != 0}

	var err error
	if x.whole != nil {
		entry.Header, err = x.headers.ReadAt(x.whole, m.Size)
	} else {
		entry.Header, err = x.headers.Read(counted, m.Size)
	}
	if errors.Is(err, program.ErrMalformed) {
		entry.Header = program.Header{}
		err = malformed(m, err)
	}

	const deepestLauncher = 3
	isScript := entry.Kind == program.Script || trait.IsBatch(m.Path)
	if isScript && strings.Count(m.Path, "/") <= deepestLauncher {
		entry.Script = x.headers.ScriptText()
	}

	if err == nil && m.Size < 0 {
		_, err = io.Copy(io.Discard, counted)
		entry.Size = counted.n
	}
	if entry.Kind == program.Executable && IsLibrary(m.Path) {
		entry.Kind = program.Library
	}

	return entry, err
}

// malformed returns the error of a broken program. It returns nil for data and
// test material, which may only look like one.
func malformed(m Member, err error) error {
	extension := strings.ToLower(path.Ext(m.Path))
	if (extension != "" && extension != ".exe") || member.IsSample(m.Path) {
		return nil
	}
	if m.Path != "" {
		err = fmt.Errorf("%s: %w", m.Path, err)
	}

	return finding.BadArchive.New("%w", err).
		WithHint(`build it again, or set "inspect: false" to judge files by name alone`)
}
