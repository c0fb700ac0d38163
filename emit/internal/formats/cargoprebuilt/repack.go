package cargoprebuilt

import (
	"archive/tar"
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/parallel"
)

// pack is a flat archive in a scratch file.
type pack struct {
	file   string
	bins   []string
	hashes hashes
}

// repackAll returns the archives by target. A file that serves two targets is
// repacked once.
func (s *Section) repackAll(ctx context.Context, in format.Input, out *format.Result) (map[string]*pack, error) {
	winners, err := pick.Client{Slots: targets}.Choose(in, out, s.Select(in.Files))
	if err != nil {
		return nil, err
	}
	if len(winners) == 0 {
		return nil, format.Nothing(name, "an archive with a program, or a bare program")
	}

	builds, err := pick.Programs(in, out, winners.Files())
	if err != nil {
		return nil, err
	}

	// With the largest first, the workers end together.
	slices.SortStableFunc(builds, func(a, b pick.Build) int { return cmp.Compare(b.Size, a.Size) })
	for _, b := range builds {
		for _, program := range b.Programs {
			in.Meter.Expect(program.Size)
		}
	}

	packs, err := parallel.Map(ctx, in.Workers, builds, func(ctx context.Context, b pick.Build) (*pack, error) {
		p, err := s.repack(ctx, in, b)
		if errors.Is(err, errTooLarge) {
			return nil, nil
		}

		return p, err
	})
	if err != nil {
		return nil, err
	}

	byTarget := map[string]*pack{}
	for target, f := range winners {
		i := slices.IndexFunc(builds, func(b pick.Build) bool { return b.Name == f.Name })
		if packs[i] != nil {
			byTarget[target] = packs[i]
			continue
		}

		out.Report(finding.LargeArchive.New("left out: the programs pack to over 50 MiB, which the client refuses").
			WithHint(`strip them, or leave the file out with "exclude" under %s`, key).
			For(f.Name))
	}
	if len(byTarget) == 0 {
		return nil, format.Nothing(name, "programs that pack to at most 50 MiB")
	}

	return byTarget, nil
}

var errTooLarge = errors.New("the archive is over 50 MiB")

type bounded struct {
	io.Writer
	size int64
}

func (b *bounded) Write(p []byte) (int, error) {
	b.size += int64(len(p))
	if b.size > maxArchive {
		return 0, errTooLarge
	}

	return b.Writer.Write(p)
}

func (s *Section) repack(ctx context.Context, in format.Input, b pick.Build) (*pack, error) {
	file, err := in.Scratch()
	if err != nil {
		return nil, err
	}
	defer file.Close()

	buffered := bufio.NewWriterSize(&bounded{Writer: file}, 256<<10)
	compressed := gzip.NewWriter(buffered)
	compressed.ModTime = time.Unix(0, 0)
	archive := tar.NewWriter(compressed)

	p := &pack{file: file.Name(), bins: b.Names(), hashes: hashes{Bins: map[string]digests{}}}
	err = b.Extract(ctx, func(program build.Program, content io.Reader) error {
		member := b.FileName(program)
		if err := archive.WriteHeader(pick.TarHeader(member, program.Size, true)); err != nil {
			return err
		}

		sums, err := build.Hash(io.TeeReader(in.Meter.Reader(ctx, content), archive), s.Algorithms...)
		p.hashes.Bins[member] = toDigests(sums)

		return err
	})
	if err := cmp.Or(err, archive.Close(), compressed.Close(), buffered.Flush()); err != nil {
		return nil, err
	}

	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	sums, err := build.Hash(file, s.Algorithms...)
	p.hashes.Archive = toDigests(sums)

	return p, cmp.Or(err, file.Close())
}
