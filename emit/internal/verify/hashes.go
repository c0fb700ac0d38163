package verify

import (
	"context"
	"slices"

	"github.com/relgen/relgen/build"
)

// CheckHashes compares all expected digests. Each file is read once, and again
// only if a digest of uncertain algorithm fails by the likeliest one.
func (v *Folder) CheckHashes(ctx context.Context, progress func(done, total int64)) {
	for pending, round := slices.Clone(v.expectations), 0; len(pending) > 0; round++ {
		tried := func(e expectation) []build.Algorithm {
			if round == 0 {
				return e.algorithms[:1]
			}
			return e.algorithms[1:]
		}

		wanted := map[string][]build.Algorithm{}
		for _, e := range pending {
			wanted[e.path] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(wanted[e.path], tried(e)))))
		}

		sums, errs := build.HashFiles(ctx, wanted, build.Reading{Jobs: v.Workers, Progress: progress})
		pending = slices.DeleteFunc(pending, func(e expectation) bool {
			switch {
			case errs[e.path] != nil:
				v.Fail(v.Name(e.path), "it cannot be read: %v", errs[e.path])
			case slices.ContainsFunc(tried(e), func(algorithm build.Algorithm) bool {
				return sums[e.path][algorithm] == e.sum
			}):
				v.Hashes++
			case round == 0 && len(e.algorithms) > 1:
				return false
			default:
				v.Fail(v.Name(e.path), "its %s is not the one in %s", e.algorithms[0].Title(), e.manifest)
			}
			return true
		})
	}
}
