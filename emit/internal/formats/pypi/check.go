package pypi

import (
	"bytes"
	"context"
	"path"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/disk"
)

// Check implements [verify.Checker]. It only names the wheels, whose hashes are in the record.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if folder, _ := file.Folders(); folder == name && path.Ext(file.Name) == ".whl" {
			file.MarkNoDetachedSignature()
		}
	}
}

// Wrote implements [format.Recognizer].
func (s *Section) Wrote(_ *build.Release, file string) bool {
	header := disk.PackageMember(file, func(member string) bool {
		folder, name := path.Split(member)

		return name == "WHEEL" && strings.HasPrefix(folder, s.module()+"-")
	})

	return bytes.Contains(header, []byte("\nGenerator: relgen\n"))
}
