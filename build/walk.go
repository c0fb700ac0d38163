package build

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/relgen/relgen/build/internal/archive"
)

// Member is an entry of an archive. A bare program is its own only member,
// with no name.
type Member struct {
	Name  string // as stored
	Path  string // clean and relative
	Index int    // the position in the archive
	Size  int64  // -1 when unknown
	Mode  fs.FileMode
	// Link is the target of a symbolic link as stored, or for a hard link the
	// path of an earlier member.
	Link   string
	Litter bool // it is macOS metadata
}

func memberOf(m archive.Member) Member {
	return Member{
		Name:   m.Name,
		Path:   m.Path,
		Index:  m.Index,
		Size:   m.Size,
		Mode:   m.Mode,
		Link:   m.Link,
		Litter: m.IsMacOSMetadata(),
	}
}

// Keeper takes a copy of an archive's members while [Release.Read] unpacks it.
type Keeper interface {
	// Next returns a writer that never fails for a member's content, or nil.
	Next(Member) io.Writer
	// End is told whether the archive was read to its end.
	End(isWhole bool)
}

// Walk streams the file's members to visit, within the limits on archives. It
// uses the file's Path, Size and Packing. visit may return [fs.SkipAll] to end
// early; any other error of visit is returned as it is.
func (f File) Walk(ctx context.Context, visit func(Member, io.Reader) error) error {
	file, err := os.Open(f.Path)
	if err != nil {
		return f.explain(err)
	}
	defer file.Close()

	var stopped error
	in := archive.Input{Stream: file, At: file, Size: f.Size, Packing: f.Packing}
	err = archive.Walk(ctx, in, func(m archive.Member, content io.Reader) error {
		stopped = visit(memberOf(m), content)
		return stopped
	})

	switch changed := f.Unchanged(); {
	case changed != nil:
		return changed
	case err == nil, errors.Is(err, fs.SkipAll):
		return nil
	case errors.Is(err, stopped), ctx.Err() != nil:
		return err
	}

	return f.explain(err)
}
