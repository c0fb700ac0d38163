package texlive

import (
	"bytes"
	"context"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/text"
)

// Check implements [format.Checker]. The database's .sha512 is a hash file
// like any other, and is compared as one.
func (*Section) Check(ctx context.Context, v *verify.Folder) {
	var roots []string
	for _, file := range v.Files {
		if i := strings.LastIndex("/"+file, "/"+databaseFile); i >= 0 && !slices.Contains(roots, file[:i]) {
			roots = append(roots, file[:i])
		}
	}

	for _, root := range roots {
		checkRepository(ctx, v, root)
	}
}

// checkRepository takes the repository's folder as a prefix of paths.
func checkRepository(ctx context.Context, v *verify.Folder, root string) {
	file := root + databaseFile
	anchor := root + databaseFile + ".sha512"
	v.Manifest(anchor, true)
	v.Beside(file, path.Base(anchor))
	if !v.Has(file) {
		return
	}

	v.Covered(file)
	content, ok := v.Read(file)
	if !ok {
		return
	}

	db, err := parse(content)
	if err != nil {
		v.Fail(file, "it is not well formed: %v", err)
		return
	}

	if compressed, ok := v.Beside(file, path.Base(file)+".xz"); ok && !unpacksTo(ctx, compressed, content) {
		v.Fail(file+".xz", "it is damaged, or does not hold %s", file)
	}
	if whole, err := db.json(); err == nil {
		checkJSON(v, root+databaseJSON, whole, file)
	}

	for _, o := range db {
		if own, err := text.JSON(o); err == nil {
			checkJSON(v, root+o.Name+objectJSON, own, file)
		}
		for _, c := range o.containers() {
			if *c.checksum == "" {
				continue
			}
			if found, ok := v.At(file, root+c.path); ok {
				v.Expect(file, found, *c.checksum, "sha512")
				if info, err := os.Stat(found); err == nil && info.Size() != *c.size {
					v.Fail(root+c.path, "its size is not the one in %s", file)
				}
			}
		}
	}
}

func unpacksTo(ctx context.Context, file string, text []byte) bool {
	info, err := os.Stat(file)
	if err != nil {
		return false
	}

	return build.File{
		Path:    file,
		Size:    info.Size(),
		Packing: "xz",
	}.Walk(ctx, func(_ build.Member, content io.Reader) error {
		if got, err := io.ReadAll(io.LimitReader(content, int64(len(text))+1)); err != nil || !bytes.Equal(got, text) {
			return io.ErrUnexpectedEOF
		}
		return nil
	}) == nil
}

// checkJSON compares byte for byte, since no signature covers these files. A
// repository that relgen did not write has none.
func checkJSON(v *verify.Folder, file string, want []byte, database string) {
	if !v.Has(file) {
		return
	}
	if got, ok := v.Read(file); ok && !bytes.Equal(got, want) {
		v.Fail(file, "it does not say what %s says", database)
	}
}
