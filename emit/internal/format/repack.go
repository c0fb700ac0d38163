package format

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

// Extract streams the programs of a file in the archive's order. Where several
// names link to one member, the archive is read again for each further name.
func Extract(ctx context.Context, f build.File, programs []build.Program, take func(build.Program, io.Reader) error) error {
	for left := slices.Clone(programs); len(left) > 0; {
		before := len(left)
		err := f.Walk(ctx, func(m build.Member, content io.Reader) error {
			i := slices.IndexFunc(left, func(p build.Program) bool { return p.Index == m.Index })
			if i < 0 {
				return nil
			}
			if err := take(left[i], content); err != nil {
				return err
			}
			if left = slices.Delete(left, i, i+1); len(left) == 0 {
				return fs.SkipAll
			}
			return nil
		})
		if err != nil {
			return err
		}
		if len(left) == before {
			return finding.FileChanged.New("%s: %s is no longer in it", f.Name, left[0].Path).
				WithHint("let the build finish before relgen starts")
		}
	}
	return nil
}

// FileName is what an installed program is called on the file's system.
func FileName(f build.File, p build.Program) string {
	if f.OS == "windows" {
		return p.Name + ".exe"
	}
	return p.Name
}

// TarHeader describes a regular file in a way that depends on nothing but the
// arguments. It is ustar where that can hold the name, and GNU otherwise.
func TarHeader(name string, size int64, executable bool) *tar.Header {
	// GNU tar warns of the year 1970.
	h := &tar.Header{Name: name, Size: size, Mode: 0o644, ModTime: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC), Format: tar.FormatUSTAR}
	if executable {
		h.Mode = 0o755
	}
	if tar.NewWriter(io.Discard).WriteHeader(h) != nil {
		h.Format = tar.FormatGNU
	}
	return h
}
