package pick

import (
	"archive/tar"
	"context"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
)

// Extract streams the programs in the archive's order. Where several names link
// to one member, the archive is read again for each further name.
func (b Build) Extract(ctx context.Context, take func(build.Program, io.Reader) error) error {
	left := slices.Clone(b.Programs)
	visit := func(m build.Member, content io.Reader) error {
		i := slices.IndexFunc(left, func(p build.Program) bool { return p.Index == m.Index })
		if i < 0 {
			return nil
		}
		if err := take(left[i], content); err != nil {
			return err
		}

		left = slices.Delete(left, i, i+1)
		if len(left) == 0 {
			return fs.SkipAll
		}

		return nil
	}

	for len(left) > 0 {
		before := len(left)
		if err := b.Walk(ctx, visit); err != nil {
			return err
		}

		if len(left) == before {
			return finding.FileChanged.New("%s is no longer in it", left[0].Path).
				WithHint("let the build finish before relgen starts").
				For(b.Name)
		}
	}

	return nil
}

// FileName is what an installed program is called on the build's system.
func (b Build) FileName(p build.Program) string {
	if b.OS == "windows" {
		return p.Name + ".exe"
	}
	return p.Name
}

// Modified is the time of every repacked file. GNU tar warns of the year 1970.
var Modified = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// TarHeader describes a regular file in a way that depends on nothing but the
// arguments. It is ustar where that can hold the name, and GNU otherwise.
func TarHeader(name string, size int64, executable bool) *tar.Header {
	header := &tar.Header{Name: name, Size: size, Mode: 0o644, ModTime: Modified, Format: tar.FormatUSTAR}
	if executable {
		header.Mode = 0o755
	}
	if tar.NewWriter(io.Discard).WriteHeader(header) != nil {
		header.Format = tar.FormatGNU
	}

	return header
}
