package emit

import (
	"context"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/run"
)

// Scan finds and classifies the built files as [Run] would. With namesOnly it
// opens none of them. o.Sections is ignored. Beside an error about some files,
// it may return the release of the others.
func Scan(
	ctx context.Context, o build.Options, namesOnly bool, progress func(done, total int64),
) (*build.Release, error) {
	return run.Scan(ctx, run.Options{Options: o, Progress: progress}, &sections{}, namesOnly)
}
