package repack

import (
	"cmp"
	"context"
	"crypto/sha256"
	"io"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/work"
)

// Sums are digests by their content and algorithm.
type Sums map[Content]digests

type digests = map[build.Algorithm]string

// HashAll hashes the contents together, so that they share the SHA-3 lanes.
func HashAll(ctx context.Context, jobs int, contents []Content, algorithms []build.Algorithm) (Sums, error) {
	largestFirst := func(a, b Content) int { return cmp.Compare(b.Size, a.Size) }
	contents = slices.SortedStableFunc(slices.Values(contents), largestFirst)

	var group digest.Group

	streams := digest.Streams(work.Workers(jobs))
	all, err := work.Map(ctx, streams, contents, func(ctx context.Context, c Content) (found digests, err error) {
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

// SHA256 hashes each of many files, side by side. Unlike [HashAll], it is quick also for thousands of small ones.
func (s *Store) SHA256(ctx context.Context, files []File) ([][sha256.Size]byte, error) {
	all := batches(contentsOf(files))
	sums := make([][sha256.Size]byte, len(files))
	hash := func(job *chunk, i int) error {
		b := all[i]
		if b.isShared() {
			h := sha256.New()
			err := b.parts[0].CopyTo(ctx, h)
			h.Sum(sums[b.first][:0])

			return err
		}

		rest, err := job.load(b.parts...)
		for j, part := range b.parts {
			sums[b.first+j] = sha256.Sum256(rest[:part.Size])
			rest = rest[part.Size:]
		}

		return err
	}

	return sums, s.inChunks(ctx, len(all), hash, func(*chunk, int) error { return nil })
}
