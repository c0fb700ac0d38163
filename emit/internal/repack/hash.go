package repack

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/parallel"
)

// Sums are digests by their content and algorithm.
type Sums map[Content]digests

type digests = map[build.Algorithm]string

// HashAll hashes the contents together, so that they share the SHA-3 lanes.
func HashAll(ctx context.Context, jobs int, contents []Content, algorithms []build.Algorithm) (Sums, error) {
	largestFirst := func(a, b Content) int { return cmp.Compare(b.Size, a.Size) }
	contents = slices.SortedStableFunc(slices.Values(contents), largestFirst)

	var group digest.Group

	streams := digest.Streams(parallel.Workers(jobs))
	all, err := parallel.Map(ctx, streams, contents, func(ctx context.Context, c Content) (found digests, err error) {
		err = c.read(ctx, func(r io.Reader) (err error) {
			found, err = digest.Hash(&group, r, algorithms)

			return err
		})

		return found, err
	})

	sums := Sums{}
	for i, c := range contents {
		sums[c] = all[i]
	}

	return sums, err
}
