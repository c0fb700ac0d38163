package checksums

import (
	"context"
	"path"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
)

// Check implements [format.Checker]. It finds hash files by name or content.
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		stated, named := build.IsHashFile(path.Base(file))
		head := v.Head(file)
		// A program may have a name such as b3sum.
		if !looksLikeList(head) && (!named || strings.Contains(string(head), "\x00\x00")) || path.Ext(file) == ".asc" {
			continue
		}

		data, ok := v.Read(file)
		if !ok {
			continue
		}

		entries, malformed := parse(data)
		artifact := strings.TrimSuffix(path.Base(file), path.Ext(file))
		if !named && len(entries) == 1 && entries[0].name == "" {
			continue // any file that holds a number, such as a commit
		}

		sidecar := len(entries) == 1 && (entries[0].name == "" || path.Base(entries[0].name) == artifact)
		// A list such as GoReleaser's checksums.txt stands beside the signed ones.
		v.Manifest(file, !sidecar && (stated != "" || !named))
		if len(malformed) > 0 {
			v.Fail(file, "line %d is not a digest and a name (%d such in all)", malformed[0], len(malformed))
		} else if len(entries) == 0 {
			v.Fail(file, "it lists no files")
		}

		for _, e := range entries {
			if e.name == "" || e.name == "-" {
				e.name = artifact
			}
			if target, ok := v.Locate(file, e.name); ok {
				v.Expect(file, target, e.sum, e.algorithms(stated)...)
			}
		}
	}
}
