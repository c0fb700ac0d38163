package npm

import (
	"context"
	"encoding/json"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
)

// Check implements [verify.Checker]. No hash covers the packages, so they can
// fail but are never verified.
func (*Section) Check(ctx context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		folder, above := v.Folders(file)
		if !tarballs.MatchString(file) || folder != name && above+"/"+folder != platforms {
			continue
		}

		archive, ok := v.Archive(file, "tar.gz")
		if !ok {
			continue
		}

		v.Inspect(file, name, func(ctx context.Context) error {
			return archive.Walk(ctx, func(build.Member, io.Reader) error { return nil })
		})

		if m := readManifest(ctx, archive); m.Generator == generator {
			checkManifest(v, file, m)
		}
	}
}

// readManifest returns an empty one unless it is the first member.
func readManifest(ctx context.Context, archive build.File) (m manifest) {
	const limit = 1 << 20

	// The inspection reports damage.
	_ = archive.Walk(ctx, func(member build.Member, content io.Reader) error {
		if member.Path == "package/package.json" {
			_ = json.NewDecoder(io.LimitReader(content, limit)).Decode(&m)
		}

		return fs.SkipAll
	})

	return m
}

func checkManifest(v *verify.Folder, file string, m manifest) {
	v.Unsigned(file)
	if want := fileName(m.Name, m.Version); want != path.Base(file) {
		v.Fail(file, "by its content it should be named %s", want)
	}

	for _, dependency := range slices.Sorted(maps.Keys(m.OptionalDependencies)) {
		v.Beside(file, path.Base(platforms)+"/"+fileName(dependency, m.OptionalDependencies[dependency]))
	}
}
