package verify

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
)

// originals has, for a file whose bytes are those of another, that other.
type originals map[string]string

func (o originals) of(file string) string { return cmp.Or(o[file], file) }

// findOriginals compares the files that should have one digest, which is much quicker than hashing each.
func (v *Folder) findOriginals(ctx context.Context) originals {
	type pair struct{ first, second string }

	var pairs []pair
	holders := map[string]string{}
	seen := map[string]bool{}
	for _, c := range v.claims {
		if c.outcome != unchecked || seen[c.file] {
			continue
		}

		seen[c.file] = true
		if first, taken := holders[c.sum]; taken {
			pairs = append(pairs, pair{first, c.file})
		} else {
			holders[c.sum] = c.file
		}
	}

	// A stopped run finds none, and ends at the next step.
	same, _ := parallel.Map(ctx, 0, pairs, func(ctx context.Context, p pair) (bool, error) {
		return disk.SameFiles(ctx, p.first, p.second), nil
	})

	found := originals{}
	for i, p := range pairs {
		if same[i] {
			found[p.second] = p.first
		}
	}

	return found
}

// checkContents settles each claim, and looks inside the files meanwhile.
func (v *Folder) checkContents(ctx context.Context) {
	same := v.findOriginals(ctx)

	var problems map[string]error
	var inspecting sync.WaitGroup
	inspecting.Go(func() { problems = inspect(ctx, v.inspections, same) })

	// A digest of uncertain algorithm is tried by the others only if the likeliest fails.
	v.compare(ctx, same, func(c *claim) []build.Algorithm { return c.algorithms[:1] })
	v.compare(ctx, same, func(c *claim) []build.Algorithm { return c.algorithms[1:] })

	inspecting.Wait()
	for _, file := range slices.Sorted(maps.Keys(problems)) {
		v.Fail(file, "%s", finding.Of(problems[file])[0].Message)
	}
}

func (v *Folder) compare(ctx context.Context, same originals, tried func(*claim) []build.Algorithm) {
	pending := slices.DeleteFunc(slices.Clone(v.claims), func(c *claim) bool {
		return c.outcome == right || len(tried(c)) == 0
	})

	wanted := map[string][]build.Algorithm{}
	for _, c := range pending {
		file := same.of(c.file)
		wanted[file] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(wanted[file], tried(c)))))
	}

	sums, errs := build.HashFiles(ctx, wanted, build.Reading{Progress: v.options.Progress})
	for _, c := range pending {
		file := same.of(c.file)
		fit := slices.IndexFunc(
			tried(c),
			func(algorithm build.Algorithm) bool { return sums[file][algorithm] == c.sum },
		)

		switch {
		case errs[file] != nil:
			v.Fail(c.file, "it cannot be read: %v", errs[file])
		case fit >= 0:
			c.outcome = right
			c.algorithms = tried(c)[fit : fit+1]
			v.result.Hashes++
		default:
			c.outcome = wrong
		}
	}
}

func inspect(ctx context.Context, all []inspection, same originals) map[string]error {
	type identity struct{ content, subject string }

	var distinct []inspection
	places := map[identity]int{}
	for _, each := range all {
		id := identity{same.of(each.file), each.subject}
		if _, seen := places[id]; !seen {
			places[id] = len(distinct)
			distinct = append(distinct, each)
		}
	}

	// More run at once than there are cores, to fill the lanes.
	streams := digest.Streams(parallel.Workers(0))
	errs := parallel.Errors(ctx, streams, distinct, func(each inspection) error { return each.check(ctx) })

	problems := map[string]error{}
	for _, each := range all {
		if err := errs[places[identity{same.of(each.file), each.subject}]]; err != nil {
			problems[each.file] = err
		}
	}

	return problems
}
