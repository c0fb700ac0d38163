// Package archive streams the members of tar and zip archives and of
// compressed files, within fixed limits and without touching the disk.
//
// Start at [Walk], and then read [Inspect], which is built on it.
package archive

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

// Input is an open file. Stream is read from the front; zip uses At instead.
type Input struct {
	Stream  io.Reader
	At      io.ReaderAt
	Size    int64
	Packing string // as in platform.Name
	// Workers is how many cores may unpack it. Only an xz file of several blocks uses more than one.
	Workers int
	// Notice, if not nil, is told of features that simple unpackers lack.
	Notice func(feature string)
	// Copy, if not nil, returns a writer for each member's content, or nil.
	Copy func(Member) io.Writer
}

// Member is an entry of an archive.
type Member struct {
	// Name is the name as stored, and Path its clean, relative form. Both are
	// empty for a file that is no archive, which is its own only member.
	Name, Path string
	Index      int   // the position in the archive
	Size       int64 // -1 when unknown
	Mode       fs.FileMode
	Link       string // the target of a symbolic or hard link
	Hard       bool
}

// IsMacOSMetadata reports whether the member is macOS metadata.
func (m Member) IsMacOSMetadata() bool {
	for part := range strings.SplitSeq(m.Path, "/") {
		if part == "__MACOSX" || part == ".DS_Store" || strings.HasPrefix(part, "._") {
			return true
		}
	}
	return false
}

// Visit is called for each member, and need not read its content.
type Visit func(m Member, content io.Reader) error

type walker struct {
	ctx      context.Context
	visit    Visit
	notice   func(string)
	copy     func(Member) io.Writer
	limit    int64
	members  int
	unpacked int64
}

// Walk visits every member and reads in to its end, so that every checksum in
// it is checked. An error of visit ends the walk and is returned as it is.
func Walk(ctx context.Context, in Input, visit Visit) error {
	if in.Size == 0 {
		return finding.BadArchive.New("the file is empty").
			WithHint(`build it again, or leave it out with "exclude"`)
	}
	w := &walker{ctx: ctx, visit: visit, notice: in.Notice, copy: in.Copy, limit: unpackLimit(in.Size)}
	if w.notice == nil {
		w.notice = func(string) {}
	}
	var err error
	if in.Packing == "zip" {
		err = w.zip(in.At, in.Size)
	} else {
		err = w.stream(in)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if limit, ok := errors.AsType[limitError](err); ok {
		return limit.finding()
	}

	return err
}

func (w *walker) stream(in Input) error {
	compression, isTar := strings.CutPrefix(in.Packing, "tar")
	compression = strings.TrimPrefix(compression, ".")
	if compression == "bz2" {
		in.Stream = &streamWatcher{Reader: in.Stream, found: func() { w.notice(bzip2Streams) }}
	}
	raw := bufio.NewReaderSize(in.Stream, bufferSize)
	if got := sniff(peek(raw)); compression != "" && got != compression {
		return mislabelled(in.Packing, got)
	}
	plain, err := decompressFile(in, compression, raw)
	if err != nil {
		return damaged(err)
	}
	defer plain.Close()
	data := bufio.NewReaderSize(&countingReader{ctx: w.ctx, r: plain, limit: w.limit}, bufferSize)

	switch got := sniff(peek(data)); {
	case isTar && got != "" && got != "tar":
		return mislabelled(in.Packing, strings.TrimSuffix(got+"."+compression, "."))
	case isTar, compression != "" && got == "tar":
		return w.tar(data)
	case compression == "":
		return w.member(Member{Size: in.Size}, data)
	}
	return w.member(Member{Size: -1}, data)
}

// member checks a member, shows it, and reads what the visitor left.
func (w *walker) member(m Member, content io.Reader) error {
	m.Index = w.members
	w.members++
	switch {
	case w.members > maxMembers:
		return errMembers
	case m.Size > w.limit-w.unpacked:
		return errUnpacked
	case len(m.Name) > maxPath || len(m.Link) > maxPath:
		return errPath
	}

	w.unpacked += max(0, m.Size)
	if m.Name != "" {
		m.Path = path.Clean(m.Name)
		if leadsOutside(m.Path) {
			return finding.BadArchive.New("its member %q lies outside the archive", m.Name).
				WithHint("pack it again with relative names")
		}
	}

	if w.copy != nil {
		if to := w.copy(m); to != nil {
			content = io.TeeReader(content, to)
		}
	}

	counted := &countingReader{ctx: w.ctx, r: content, limit: w.limit}
	err := w.visit(m, counted)
	if err == nil {
		_, _ = io.Copy(io.Discard, counted) // the meter keeps the error
	}
	if counted.err != nil && !errors.Is(counted.err, io.EOF) {
		return damaged(counted.err)
	}

	return err
}

func leadsOutside(clean string) bool {
	return clean == ".." || strings.HasPrefix(clean, "../") || path.IsAbs(clean)
}
