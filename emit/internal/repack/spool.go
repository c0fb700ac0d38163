package repack

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"

	"github.com/relgen/relgen/build"
)

// spool writes the members of an archive into one scratch file. It is a [build.Keeper].
type spool struct {
	*Archive
	store *Store
	path  string // of the built file

	file        *os.File
	buffered    *bufio.Writer
	deflatesAll bool
	err         error
}

func (s *Store) newSpool(f build.File) *spool {
	file, err := s.scratch()

	return &spool{
		Archive:  &Archive{name: f.Name},
		store:    s,
		path:     f.Path,
		file:     file,
		buffered: bufio.NewWriterSize(file, 64<<10),
		err:      err,
	}
}

// Keeper takes a built file's members while it is first read, which spares [Store.Unpack] the work. With
// deflatesAll, it starts to deflate them.
func (s *Store) Keeper(f build.File, deflatesAll bool) build.Keeper {
	to := s.newSpool(f)
	to.deflatesAll = deflatesAll
	s.ahead.archiveStarts()

	return to
}

// Unpack returns the members of a built file.
func (s *Store) Unpack(ctx context.Context, f build.File) (*Archive, error) {
	if f.Packing == "" {
		program := member{File: File{Content: Content{Size: f.Size, file: f.Path}}}

		return &Archive{name: f.Name, size: f.Size, members: []member{program}}, nil
	}

	return s.archives.get(ctx, f.Path, func() (*Archive, error) {
		to := s.newSpool(f)
		err := f.Walk(ctx, func(m build.Member, content io.Reader) error {
			if w := to.Next(m); w != nil {
				_, err := io.Copy(w, content)

				return cmp.Or(to.err, err)
			}

			return to.err
		})

		return to.Archive, cmp.Or(err, to.close())
	})
}

func (s *spool) Next(m build.Member) io.Writer {
	if s.err != nil || m.Litter || m.Mode.IsDir() || (m.Link == "" && !m.Mode.IsRegular()) {
		return nil
	}

	s.names += perName + len(m.Path) + len(m.Link)
	if s.names > maxNames {
		s.err = s.tooLarge(tooManyFiles)
		s.members = nil

		return nil
	}

	s.offerLast()
	stored := Content{file: s.file.Name(), offset: s.size}
	s.members = append(s.members, member{
		File:  File{Path: m.Path, Executable: m.Mode&0o111 != 0, Content: stored},
		index: m.Index,
		link:  m.Link,
		hard:  m.Link != "" && m.Mode.IsRegular(),
	})

	return s
}

// offerLast lets the store start on the member that has just ended.
func (s *spool) offerLast() {
	if !s.deflatesAll || len(s.members) == 0 {
		return
	}

	if last := s.members[len(s.members)-1].Content; isShared(last) {
		if s.err = s.buffered.Flush(); s.err == nil {
			s.store.deflateAhead(last)
		}
	}
}

// Write adds to the current member. It never fails, since no format may want this
// archive. The error waits for one that does.
func (s *spool) Write(p []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.buffered.Write(p)
		s.size += int64(len(p))
		s.members[len(s.members)-1].Size += int64(len(p))
	}

	return len(p), nil
}

func (s *spool) close() error { return cmp.Or(s.err, s.buffered.Flush(), s.file.Close()) }

func (s *spool) End(isWhole bool) {
	s.store.ahead.archiveEnds()
	archive := s.Archive
	if err := s.close(); isWhole {
		s.store.archives.once(s.path, func() (*Archive, error) { return archive, err })
	}
}
