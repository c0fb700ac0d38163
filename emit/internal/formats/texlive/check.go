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
	"github.com/relgen/relgen/emit/internal/audit"
	"github.com/relgen/relgen/emit/internal/format"
)

// Check implements [format.Checker]. The database's .sha512 is a hash file
// like any other, and is compared as one.
func (*Section) Check(ctx context.Context, a *audit.Audit) {
	var roots []string
	for _, file := range a.Files {
		if i := strings.LastIndex("/"+file, "/"+databaseFile); i >= 0 && !slices.Contains(roots, file[:i]) {
			roots = append(roots, file[:i])
		}
	}
	for _, root := range roots {
		checkRepository(ctx, a, root)
	}
}

// checkRepository takes the repository's folder as a prefix of paths.
func checkRepository(ctx context.Context, a *audit.Audit, root string) {
	file, anchor := root+databaseFile, root+databaseFile+".sha512"
	a.Manifest(anchor, true)
	a.Beside(file, path.Base(anchor))
	if !a.Has(file) {
		return
	}
	a.Covered(file)
	text, ok := a.Read(file)
	if !ok {
		return
	}
	db, err := parse(text)
	if err != nil {
		a.Fail(file, "it is not well formed: %v", err)
		return
	}
	if compressed, ok := a.Beside(file, path.Base(file)+".xz"); ok && !unpacksTo(ctx, compressed, text) {
		a.Fail(file+".xz", "it is damaged, or does not hold %s", file)
	}
	if whole, err := db.json(); err == nil {
		checkJSON(a, root+databaseJSON, whole, file)
	}
	for _, o := range db {
		if own, err := format.JSON(o); err == nil {
			checkJSON(a, root+o.Name+objectJSON, own, file)
		}
		for _, c := range o.containers() {
			if *c.checksum == "" {
				continue
			}
			if found, ok := a.At(file, root+c.path); ok {
				a.Expect(file, found, *c.checksum, "sha512")
				if info, err := os.Stat(found); err == nil && info.Size() != *c.size {
					a.Fail(root+c.path, "its size is not the one in %s", file)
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
	return build.File{Path: file, Size: info.Size(), Packing: "xz"}.Walk(ctx, func(_ build.Member, content io.Reader) error {
		if got, err := io.ReadAll(io.LimitReader(content, int64(len(text))+1)); err != nil || !bytes.Equal(got, text) {
			return io.ErrUnexpectedEOF
		}
		return nil
	}) == nil
}

// checkJSON compares byte for byte, since no signature covers these files. A
// repository that relgen did not write has none.
func checkJSON(a *audit.Audit, file string, want []byte, database string) {
	if !a.Has(file) {
		return
	}
	if got, ok := a.Read(file); ok && !bytes.Equal(got, want) {
		a.Fail(file, "it does not say what %s says", database)
	}
}
