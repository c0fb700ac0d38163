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
	err = archive.Walk(ctx, archive.Input{
		Stream:  file,
		At:      file,
		Size:    f.Size,
		Packing: f.Packing,
	}, func(m archive.Member, content io.Reader) error {
		stopped = visit(Member{
			Name:   m.Name,
			Path:   m.Path,
			Index:  m.Index,
			Size:   m.Size,
			Mode:   m.Mode,
			Link:   m.Link,
			Litter: m.Litter(),
		}, content)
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
