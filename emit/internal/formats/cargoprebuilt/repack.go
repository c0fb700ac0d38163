package cargoprebuilt

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
)

// pack is a flat archive in a scratch file.
type pack struct {
	file   string
	size   int64
	bins   []string
	hashes hashes
}

// repackAll returns the archives by target. A file that serves two targets is
// repacked once.
func (s *Section) repackAll(ctx context.Context, in format.Input, out *format.Result) (map[string]*pack, error) {
	winners, err := pick.Client{Slots: targets, ProgramsAlone: true}.Choose(in, out, s.Select(in.Files))
	if err != nil {
		return nil, err
	}
	if len(winners) == 0 {
		return nil, format.Nothing(name, "a program that runs without libraries of its archive")
	}

	builds, err := pick.Programs(in, out, winners.Files())
	if err != nil {
		return nil, err
	}

	// With the largest first, the workers end together.
	slices.SortStableFunc(builds, func(a, b pick.Build) int { return cmp.Compare(b.Size, a.Size) })

	packs, err := parallel.Map(ctx, in.Workers, builds, func(ctx context.Context, b pick.Build) (*pack, error) {
		return s.repack(ctx, in, b)
	})
	if err != nil {
		return nil, err
	}

	byTarget := map[string]*pack{}
	for target, f := range winners {
		i := slices.IndexFunc(builds, func(b pick.Build) bool { return b.Name == f.Name })
		byTarget[target] = packs[i]

		if packs[i].size > maxArchive {
			out.Report(
				finding.LargeArchive.New("the programs pack to over 50 MiB, which the client refuses from 0.8 on").
					WithHint(`strip them, or leave the file out with "exclude" under %s`, key).
					For(f.Name),
			)
		}
	}

	return byTarget, nil
}

func (s *Section) repack(ctx context.Context, in format.Input, b pick.Build) (*pack, error) {
	programs, err := b.Alone(ctx, in.Store)
	if err != nil {
		return nil, err
	}

	archive, err := in.Store.TarGz(ctx, programs)
	if err != nil {
		return nil, err
	}

	p := &pack{file: archive.Scratch(), size: archive.Size, bins: b.Names()}
	p.hashes.Bins = map[string]digests{}
	for _, program := range programs {
		sums, err := program.Hash(ctx, s.Algorithms...)
		if err != nil {
			return nil, err
		}

		p.hashes.Bins[program.Path] = toDigests(sums)
	}

	sums, err := archive.Hash(ctx, s.Algorithms...)
	p.hashes.Archive = toDigests(sums)

	return p, err
}
