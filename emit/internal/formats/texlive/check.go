package texlive

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// Check implements [verify.Checker]. The database's .sha512 is a hash file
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
	file, content, ok := readDatabase(ctx, v, root+databaseFile)
	if !ok {
		return
	}

	db, err := parse(content)
	if err != nil {
		v.Fail(file, "it is not well formed: %v", err)

		return
	}

	checkCopies(v, db, root, file)
	for _, o := range db {
		for _, c := range o.containers() {
			checkContainer(v, file, root, c)
		}
	}
}

// readDatabase returns the plain file, or the packed one of a mirror that has only that.
func readDatabase(ctx context.Context, v *verify.Folder, plain string) (file string, content []byte, ok bool) {
	anchor := plain + ".sha512"
	packed := plain + ".xz"
	v.Manifest(anchor, true)
	v.Beside(plain, path.Base(anchor))
	v.Output(plain)
	v.Output(packed)

	if !v.Has(plain) {
		content, ok = readPacked(ctx, v, packed)
		if ok {
			checkPacked(v, anchor, packed, content)
		}

		return packed, content, ok
	}

	v.Mention(plain, plain)
	content, ok = v.Read(plain)
	if unpacked, isThere := readPacked(ctx, v, packed); isThere && bytes.Equal(unpacked, content) {
		v.Copy(plain, packed)
	} else if isThere {
		v.Fail(packed, "it is damaged, or does not hold %s", plain)
	}

	return plain, content, ok
}

// checkPacked takes over the hash file, since the file that it names is not there.
func checkPacked(v *verify.Folder, anchor, packed string, content []byte) {
	if !v.Has(anchor) {
		return
	}

	v.Output(anchor)
	if line, ok := v.Read(anchor); ok && states(line, content) {
		v.Vouch(anchor, packed, "sha512")
	} else {
		v.Fail(packed, "the SHA-512 of what it holds is not the one in %s", anchor)
	}
}

func checkContainer(v *verify.Folder, database, root string, c container) {
	if *c.checksum == "" {
		return
	}

	found, ok := v.At(database, ".", root+c.path)
	if !ok {
		return
	}

	v.Expect(database, found, *c.checksum, "sha512")
	if info, err := os.Stat(found); err == nil && info.Size() != *c.size {
		v.Fail(found, "its size is not the one in %s", database)
	}
}

// checkCopies compares the JSON files byte for byte, since no signature covers
// them. A repository that relgen did not write has none.
func checkCopies(v *verify.Folder, db database, root, database string) {
	compare := func(file string, render func() ([]byte, error)) bool {
		if !v.Has(file) {
			return false
		}

		want, err := render()
		if got, ok := v.Read(file); ok && err == nil && bytes.Equal(got, want) {
			v.Copy(database, file)
		} else {
			v.Fail(file, "it does not say what %s says", database)
		}

		return true
	}

	hasWhole := compare(root+databaseJSON, db.json)
	hasPart := false
	for _, o := range db {
		hasPart = compare(root+o.Name+objectJSON, func() ([]byte, error) { return text.JSON(o) }) || hasPart
	}

	if hasPart {
		v.At(database, ".", root+databaseJSON)
	} else if hasWhole {
		v.At(database, ".", root+"*"+objectJSON)
	}
}

func readPacked(ctx context.Context, v *verify.Folder, file string) (content []byte, ok bool) {
	const limit = 64 << 20

	found, ok := v.Beside(file, path.Base(file))
	if !ok {
		return nil, false
	}

	packed, ok := v.Archive(found, "xz")
	if !ok {
		return nil, false
	}

	err := packed.Walk(ctx, func(_ build.Member, r io.Reader) (err error) {
		content, err = io.ReadAll(io.LimitReader(r, limit+1))
		if len(content) > limit {
			return errors.New("it unpacks to over 64 MiB")
		}

		return err
	})
	if err != nil {
		v.Fail(file, "it is damaged: %s", finding.Of(err)[0].Message)
	}

	return content, err == nil
}
