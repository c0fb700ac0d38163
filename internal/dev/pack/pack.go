// Package pack writes reproducible archives for the demo, the project's own
// releases, the benchmark and the tests, so that none needs tar or zip.
//
// Start at [Folder].
package pack

import (
	"archive/tar"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
)

var modified = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

type addFunc func(name string, mode fs.FileMode, size int64) (io.Writer, error)

// Folder packs the files below dir into a .tar, .tar.gz or .zip, with prefix
// before each name.
func Folder(archive, dir, prefix string) error {
	file, err := os.Create(archive)
	if err != nil {
		return err
	}
	defer file.Close()

	switch {
	case strings.HasSuffix(archive, ".zip"):
		err = writeZip(file, dir, prefix)
	case strings.HasSuffix(archive, ".tar"):
		err = writeTar(file, dir, prefix)
	case strings.HasSuffix(archive, ".tar.gz"):
		z := gzip.NewWriter(file)
		err = cmp.Or(writeTar(z, dir, prefix), z.Close())
	default:
		err = fmt.Errorf("%s: not a .tar, .tar.gz or .zip", archive)
	}

	return cmp.Or(err, file.Close())
}

func writeTar(to io.Writer, dir, prefix string) error {
	w := tar.NewWriter(to)
	return cmp.Or(walk(dir, prefix, func(name string, mode fs.FileMode, size int64) (io.Writer, error) {
		return w, w.WriteHeader(&tar.Header{Name: name, Mode: int64(mode), Size: size, ModTime: modified})
	}), w.Close())
}

func writeZip(to io.Writer, dir, prefix string) error {
	w := zip.NewWriter(to)
	return cmp.Or(walk(dir, prefix, func(name string, mode fs.FileMode, _ int64) (io.Writer, error) {
		h := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified}
		h.SetMode(mode)
		return w.CreateHeader(h)
	}), w.Close())
}

func walk(dir, prefix string, add addFunc) error {
	root := os.DirFS(dir)
	return fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}

		file, err := root.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()

		info, err := file.Stat()
		if err != nil {
			return err
		}

		mode := fs.FileMode(0o644)
		if info.Mode()&0o100 != 0 {
			mode = 0o755
		}
		if prefix != "" {
			name = path.Clean(prefix) + "/" + name
		}

		w, err := add(name, mode, info.Size())
		if err == nil {
			_, err = io.Copy(w, file)
		}

		return err
	})
}
