package cargoprebuilt

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
)

// flatArchive is a flat archive in a scratch file.
type flatArchive struct {
	repack.Content
	programs []repack.File
	bins     []string
	hashes   hashes
}

// repackAll returns the archives by target. A file that serves two targets is repacked once.
func (s *Section) repackAll(ctx context.Context, in format.Input, out *format.Result) (map[string]*flatArchive, error) {
	const wanted = "a program that runs without other files of its archive"

	builds, err := pick.Client{Slots: targets, ProgramsAlone: true}.Builds(in, out, s.Select(in.Files), wanted)
	if err != nil {
		return nil, err
	}

	byFile := map[string]*flatArchive{}
	byTarget := map[string]*flatArchive{}
	for target, b := range builds {
		if byFile[b.Name] == nil {
			if err := checkNames(b); err != nil {
				return nil, err
			}

			programs, err := b.Alone(ctx, s.Store)
			if err != nil {
				return nil, err
			}

			byFile[b.Name] = &flatArchive{programs: programs, bins: b.Names()}
		}

		byTarget[target] = byFile[b.Name]
	}

	if err := s.packAndHash(ctx, slices.Collect(maps.Values(byFile))); err != nil {
		return nil, err
	}

	for file, p := range byFile {
		if p.Size > maxArchive {
			out.Report(
				finding.LargeArchive.New("the programs pack to over 50 MiB, which the client refuses from 0.8 on").
					WithHint(`strip them, or leave the file out with "exclude" under %s`, key).
					For(file),
			)
		}
	}

	return byTarget, nil
}

// checkNames refuses a command with ".exe" inside its name. The client removes that wherever it stands, and then
// stops at a member that it does not know.
func checkNames(b pick.Build) error {
	for _, command := range b.Names() {
		if strings.Contains(command, ".exe") {
			return finding.BadFileName.New("%s cannot install a command called %q", name, command).
				WithHint(`rename it, or choose others with "bins"`).
				For(b.Name)
		}
	}

	return nil
}

// packAndHash hashes the programs while it packs them, and then the archives.
func (s *Section) packAndHash(ctx context.Context, packs []*flatArchive) error {
	var programs []repack.Content
	for _, p := range packs {
		for _, program := range p.programs {
			programs = append(programs, program.Content)
		}
	}

	hashPrograms := sync.OnceValues(func() (repack.Sums, error) {
		return repack.HashAll(ctx, s.Jobs, programs, s.Algorithms)
	})
	if s.Jobs != 1 {
		go hashPrograms() //nolint:errcheck // the second call returns it
	}

	archives, unpacked := work.Map(
		ctx,
		s.Jobs,
		packs,
		func(ctx context.Context, p *flatArchive) (repack.Content, error) {
			return s.Store.TarGz(ctx, p.programs)
		},
	)
	archiveSums, unhashed := repack.HashAll(ctx, s.Jobs, archives, s.Algorithms)
	programSums, err := hashPrograms()

	for i, p := range packs {
		p.Content = archives[i]
		p.hashes = hashes{Archive: toDigests(archiveSums[p.Content]), Bins: map[string]digests{}}
		for _, program := range p.programs {
			p.hashes.Bins[program.Path] = toDigests(programSums[program.Content])
		}
	}

	return cmp.Or(unpacked, unhashed, err)
}
