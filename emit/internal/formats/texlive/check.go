package texlive

import (
	"bytes"
	"context"
	"errors"
	"io"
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
		if i := strings.LastIndex("/"+file.Name, "/"+databaseFile); i >= 0 && !slices.Contains(roots, file.Name[:i]) {
			roots = append(roots, file.Name[:i])
		}
	}

	for _, root := range roots {
		checkRepository(ctx, v, root)
	}
}

// checkRepository verifies one repository. root is its folder, as a prefix of
// paths.
func checkRepository(ctx context.Context, v *verify.Folder, root string) {
	file, content, ok := readDatabase(ctx, v.File(root+databaseFile))
	if !ok {
		return
	}

	db, err := parse(content)
	if err != nil {
		file.Fail("it is not well formed: %v", err)

		return
	}

	checkCopies(v, db, root, file)
	for _, o := range db {
		for _, c := range o.containers() {
			checkContainer(file, root, c)
		}
	}
}

// readDatabase returns the plain file, or the packed one of a mirror that has only that.
func readDatabase(ctx context.Context, plain *verify.File) (file *verify.File, content []byte, ok bool) {
	anchor := plain.Neighbor(plain.Base() + ".sha512")
	packed := plain.Neighbor(plain.Base() + ".xz")
	anchor.MarkManifest(true)
	plain.Needs(anchor.Base())
	plain.Role.IsOutput = true
	packed.Role.IsOutput = true

	if !plain.Exists() {
		plain.Role.IsOptional = packed.Exists()
		content, ok = readPacked(ctx, packed)
		if ok {
			checkPacked(anchor, packed, content)
		}

		return packed, content, ok
	}

	plain.RequireListed(plain)
	content, ok = plain.Read()
	if unpacked, isThere := readPacked(ctx, packed); isThere && bytes.Equal(unpacked, content) {
		packed.MarkCopy(plain)
	} else if isThere {
		packed.Fail("it is damaged, or does not hold %s", plain.Name)
	}

	return plain, content, ok
}

// checkPacked compares a mirror's packed database with the hash file, which names
// the plain one that is not there.
func checkPacked(anchor, packed *verify.File, content []byte) {
	if !anchor.Exists() {
		return
	}

	anchor.Role.IsOutput = true
	if line, ok := anchor.Read(); ok && startsWithHashOf(line, content) {
		packed.MarkVerified(anchor, "sha512")
	} else {
		packed.Fail("the SHA-512 of what it holds is not the one in %s", anchor.Name)
	}
}

func checkContainer(database *verify.File, root string, c container) {
	if *c.checksum == "" {
		return
	}

	found, ok := database.NeedsIn(".", root+c.path)
	if !ok {
		return
	}

	database.ListHash(found, *c.checksum, "sha512")
	if archive, ok := found.Archive("tar.xz"); ok && archive.Size != *c.size {
		found.Fail("its size is not the one in %s", database.Name)
	}
}

// checkCopies compares the JSON files byte for byte, since no signature covers
// them. A repository that relgen did not write has none.
func checkCopies(v *verify.Folder, db database, root string, database *verify.File) {
	compare := func(name string, render func() ([]byte, error)) bool {
		file := v.File(name)
		if !file.Exists() {
			return false
		}

		want, err := render()
		if got, ok := file.Read(); ok && err == nil && bytes.Equal(got, want) {
			file.MarkCopy(database)
		} else {
			file.Fail("it does not say what %s says", database.Name)
		}

		return true
	}

	hasWhole := compare(root+databaseJSON, db.json)
	hasPart := false
	for _, o := range db {
		hasPart = compare(root+o.Name+objectJSON, func() ([]byte, error) { return text.JSON(o) }) || hasPart
	}

	if hasPart {
		database.NeedsIn(".", root+databaseJSON)
	} else if hasWhole {
		database.NeedsIn(".", root+"*"+objectJSON)
	}
}

func readPacked(ctx context.Context, file *verify.File) (content []byte, ok bool) {
	const limit = 64 << 20

	found, ok := file.Needs(file.Base())
	if !ok {
		return nil, false
	}

	packed, ok := found.Archive("xz")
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
		file.Fail("it is damaged: %s", finding.Of(err)[0].Message)
	}

	return content, err == nil
}
