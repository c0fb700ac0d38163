package archive

import (
	"archive/tar"
	"errors"
	"io"
	"io/fs"
	"math"
)

const blockSize = 512

// tarTypes lists the members that are files of some kind. Others, such as the
// pax header of git archive and GNU volume labels, describe the archive.
var tarTypes = map[byte]fs.FileMode{
	tar.TypeReg: 0, tar.TypeCont: 0, tar.TypeGNUSparse: 0, tar.TypeLink: 0,
	tar.TypeDir: fs.ModeDir, 'D': fs.ModeDir,
	tar.TypeSymlink: fs.ModeSymlink,
	tar.TypeChar:    fs.ModeIrregular, tar.TypeBlock: fs.ModeIrregular, tar.TypeFifo: fs.ModeIrregular,
}

func (w *walker) tar(r io.Reader) error {
	position := &countingReader{ctx: w.ctx, r: r, limit: math.MaxInt64}
	members := tar.NewReader(position)
	for {
		end := position.n
		h, err := members.Next()
		switch {
		case errors.Is(err, io.EOF) && position.n-end < blockSize:
			return damaged(io.ErrUnexpectedEOF) // the end marker is missing
		case errors.Is(err, io.EOF):
			if _, err := io.Copy(io.Discard, r); err != nil {
				return damaged(err)
			}
			return nil
		case end == 0 && errors.Is(err, tar.ErrHeader):
			return mislabelled("tar", "")
		case err != nil:
			return damaged(err)
		}

		kind, isFile := tarTypes[h.Typeflag]
		if !isFile || h.Name == "" {
			w.members++
			if w.members > maxMembers {
				return errMembers
			}
			continue
		}

		m := Member{
			Name: h.Name,
			Size: h.Size,
			Mode: kind | fs.FileMode(h.Mode).Perm(),
			Hard: h.Typeflag == tar.TypeLink,
		}

		if m.Hard || kind == fs.ModeSymlink {
			m.Link = h.Linkname
		}
		if err := w.member(m, members); err != nil {
			return err
		}
	}
}
