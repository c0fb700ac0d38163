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
		folder, above := file.Folders()
		isPlaced := folder == name || above+"/"+folder == platforms
		if !isPlaced || path.Ext(file.Name) != ".tgz" {
			continue
		}

		archive, ok := file.Archive("tar.gz")
		if !ok {
			continue
		}

		file.Inspect(name, func(ctx context.Context) error {
			return archive.Walk(ctx, func(build.Member, io.Reader) error { return nil })
		})

		if m := readManifest(ctx, archive); m.Generator == generator {
			checkManifest(file, m)
		}
	}
}

// readManifest returns a tarball's package.json. That must be its first member, or
// the result is empty.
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

func checkManifest(file *verify.File, m manifest) {
	file.MarkTravelsAlone()
	if want := fileName(m.Name, m.Version); want != file.Base() {
		file.Fail("by its content it should be named %s", want)
	}

	for _, dependency := range slices.Sorted(maps.Keys(m.OptionalDependencies)) {
		file.Needs(path.Base(platforms) + "/" + fileName(dependency, m.OptionalDependencies[dependency]))
	}
}
