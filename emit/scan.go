package emit

import (
	"context"
	"errors"

	"github.com/relgen/relgen/build"
)

// Scan finds and classifies the built files as [Run] would. With namesOnly it
// opens none of them. o.Sections is ignored. Beside an error about some files,
// it may return the release of the others.
func Scan(
	ctx context.Context, o build.Options, namesOnly bool, progress func(done, total int64),
) (*build.Release, error) {
	p, err := survey(ctx, o, namesOnly)
	if err != nil {
		return nil, err
	}
	if err := p.release.NeedFiles(); err != nil && !errors.Is(err, build.ErrNoFiles) {
		return nil, err
	}

	return p.release.Read(ctx, build.Reading{Contents: !namesOnly, Progress: progress})
}
