package verify

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
)

// checkContents compares each listed hash with its file, and runs the inspections meanwhile. It
// returns how many hashes were right.
func checkContents(ctx context.Context, files []*File, progress func(done, total int64)) (matches int) {
	same := findOriginals(ctx, files)
	var problems map[*File]error
	var inspecting sync.WaitGroup
	inspecting.Go(func() { problems = inspect(ctx, files, same) })

	// A digest of uncertain algorithm is tried by the others only if the likeliest fails.
	likeliest := func(all []build.Algorithm) []build.Algorithm { return all[:1] }
	others := func(all []build.Algorithm) []build.Algorithm { return all[1:] }
	matches += compare(ctx, comparisons(files, likeliest), same, progress)
	matches += compare(ctx, comparisons(files, others), same, progress)

	inspecting.Wait()
	for _, f := range files {
		if err := problems[f]; err != nil {
			f.Fail("%s", finding.Of(err)[0].Message)
		}
	}
	return matches
}

// originals has, for a file whose bytes are those of another, that other.
type originals map[*File]*File

func (o originals) of(f *File) *File { return cmp.Or(o[f], f) }

// findOriginals compares the files that should have one digest, which is much quicker than hashing each.
func findOriginals(ctx context.Context, files []*File) originals {
	type pair struct{ first, second *File }
	var pairs []pair
	bySum := map[string]*File{}
	for _, f := range files {
		i := slices.IndexFunc(f.hashes, func(listed *listedHash) bool { return listed.outcome == unchecked })
		if i < 0 {
			continue
		}
		if first := bySum[f.hashes[i].sum]; first != nil {
			pairs = append(pairs, pair{first: first, second: f})
		} else {
			bySum[f.hashes[i].sum] = f
		}
	}
	// A stopped run finds none, and ends at the next step.
	same, _ := work.Map(ctx, 0, pairs, func(ctx context.Context, p pair) (bool, error) {
		return disk.SameFiles(ctx, p.first.path, p.second.path), nil
	})
	found := originals{}
	for i, p := range pairs {
		if same[i] {
			found[p.second] = p.first
		}
	}
	return found
}

// comparison is a listed hash that is not yet known to be right, with the algorithms to try.
type comparison struct {
	file   *File
	listed *listedHash
	tried  []build.Algorithm
}

func comparisons(files []*File, choose func([]build.Algorithm) []build.Algorithm) (all []comparison) {
	for _, f := range files {
		for _, listed := range f.hashes {
			if listed.outcome != right && len(choose(listed.algorithms)) > 0 {
				all = append(all, comparison{file: f, listed: listed, tried: choose(listed.algorithms)})
			}
		}
	}
	return all
}

func compare(ctx context.Context, all []comparison, same originals, progress func(done, total int64)) (matches int) {
	wanted := map[string][]build.Algorithm{}
	for _, c := range all {
		file := same.of(c.file).path
		wanted[file] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(wanted[file], c.tried))))
	}
	sums, errs := build.HashFiles(ctx, wanted, build.Reading{Progress: progress})
	for _, c := range all {
		file := same.of(c.file).path
		fit := slices.IndexFunc(c.tried, func(a build.Algorithm) bool { return sums[file][a] == c.listed.sum })
		switch {
		case errs[file] != nil:
			c.file.Fail("it cannot be read: %v", errs[file])
		case fit >= 0:
			c.listed.outcome = right
			c.listed.algorithms = c.tried[fit : fit+1]
			matches++
		default:
			c.listed.outcome = wrong
		}
	}
	return matches
}

// inspect runs the files' inspections, and returns what they find wrong.
func inspect(ctx context.Context, files []*File, same originals) map[*File]error {
	type identity struct {
		content *File
		subject string
	}
	var distinct []inspection
	indexes := map[identity]int{}
	for _, f := range files {
		for _, each := range f.inspections {
			id := identity{content: same.of(f), subject: each.subject}
			if _, seen := indexes[id]; !seen {
				indexes[id] = len(distinct)
				distinct = append(distinct, each)
			}
		}
	}
	// More run at once than there are cores, to fill the lanes.
	streams := digest.Streams(work.Workers(0))
	errs := work.Errors(ctx, streams, distinct, func(each inspection) error { return each.check(ctx) })
	problems := map[*File]error{}
	for _, f := range files {
		for _, each := range f.inspections {
			problems[f] = cmp.Or(errs[indexes[identity{content: same.of(f), subject: each.subject}]], problems[f])
		}
	}
	return problems
}
