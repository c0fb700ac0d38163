package apt

import (
	"bytes"
	"context"
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/trust"
)

var (
	listedIndex = regexp.MustCompile(`(?m)^ ([0-9a-f]{64}) +\d+ (Packages(?:\.gz)?)$`)
	listedDeb   = regexp.MustCompile(`(?m)^Filename: (.+)\nSize: \d+\nSHA256: ([0-9a-f]{64})$`)
)

// Check implements [verify.Checker]. It follows InRelease to Packages, and that to each deb. An index of
// another tool's may name files anywhere, so it is left alone.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		switch base := file.Base(); {
		case path.Ext(base) == ".sources" && bytes.HasPrefix(file.Head(), []byte(sourcesMark)):
			file.MarkNoDetachedSignature()
		case (base == signedFile || base == releaseFile) && bytes.Contains(file.Head(), []byte(releaseMark)):
			checkRelease(file)
		}
	}
}

func checkRelease(file *verify.File) {
	file.MarkManifest(false)
	file.Role.OnlySigner = trust.ClearSigner
	data, ok := file.ReadUpTo(verify.MaxJSON)
	if ok {
		data, ok = file.SignedPart(data)
	}
	if !ok {
		return
	}

	text := plainText(data)
	if plain := file.Neighbor(releaseFile); plain != file && plain.Exists() {
		if other, _ := plain.ReadUpTo(verify.MaxJSON); plainText(other) != text {
			plain.Fail("it says something else than %s", signedFile)
		} else {
			plain.MarkCopy(file)
			file.MarkCopy(plain)
		}
	}

	for _, m := range listedIndex.FindAllStringSubmatch(text, -1) {
		list, isThere := file.Needs(m[2])
		if !isThere {
			continue
		}

		if m[2] == packagesFile && !list.Role.IsManifest {
			checkPackages(list)
		}
		list.Role.IsOutput = true
		file.ListHash(list, m[1], "sha256")
	}
}

// plainText undoes what clear-signing does to a text.
func plainText(data []byte) string {
	return strings.TrimSpace(strings.ReplaceAll(string(data), "\r\n", "\n"))
}

func checkPackages(list *verify.File) {
	list.MarkManifest(false)
	list.Role.OnlySigner = trust.ClearSigner
	list.Role.IsSignedThroughOther = true

	data, _ := list.Read()
	for _, m := range listedDeb.FindAllSubmatch(data, -1) {
		list.ListBuilt(path.Base(string(m[1])), string(m[2]), "sha256")
	}
}
