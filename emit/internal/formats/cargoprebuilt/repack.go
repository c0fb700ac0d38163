package cargoprebuilt

import (
	"archive/tar"
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
)

// pack is a flat archive in a scratch file.
type pack struct {
	file   string
	hashes hashes
}

// repackAll returns the archives by target, and the programs' names. A file
// that serves two targets is repacked once.
func (s *Section) repackAll(ctx context.Context, job *format.Job) (map[string]*pack, []string, error) {
	picked, err := s.pick(job)
	if err != nil {
		return nil, nil, err
	}
	files := format.Distinct(picked)
	programs, err := job.Programs(files)
	if err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(files, func(a, b build.File) int { return cmp.Compare(b.Size, a.Size) })
	var total int64
	for _, p := range slices.Concat(slices.Collect(maps.Values(programs))...) {
		total += p.Size
	}
	packs, meter := make([]*pack, len(files)), job.Meter(total)
	err = format.Parallel(ctx, job.Workers, len(files), func(ctx context.Context, i int) (err error) {
		if packs[i], err = s.repack(ctx, job, meter, files[i], programs[files[i].Name]); errors.Is(err, errTooLarge) {
			return nil
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	byTarget := map[string]*pack{}
	for _, target := range slices.Sorted(maps.Keys(picked)) {
		if p := packs[slices.IndexFunc(files, func(f build.File) bool { return f.Name == picked[target].Name })]; p != nil {
			byTarget[target] = p
		} else {
			job.Warn("%s is left out: the programs of %s pack to over 50 MiB, which the client refuses\nhint: strip them, or leave the file out with \"exclude\" under %s", target, picked[target].Name, key)
		}
	}
	if len(byTarget) == 0 {
		return nil, nil, job.Nothing("programs that pack to at most 50 MiB")
	}
	var bins []string
	for _, p := range programs[files[0].Name] {
		bins = append(bins, p.Name)
	}
	return byTarget, bins, nil
}

var errTooLarge = errors.New("the archive is over 50 MiB")

type bounded struct {
	io.Writer
	size int64
}

func (b *bounded) Write(p []byte) (int, error) {
	if b.size += int64(len(p)); b.size > maxArchive {
		return 0, errTooLarge
	}
	return b.Writer.Write(p)
}

func (s *Section) repack(ctx context.Context, job *format.Job, meter *format.Meter, f build.File, programs []build.Program) (*pack, error) {
	file, err := job.Scratch()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	p := &pack{file: file.Name(), hashes: hashes{Bins: map[string]digests{}}}
	buffered := bufio.NewWriterSize(&bounded{Writer: file}, 256<<10)
	compressed := gzip.NewWriter(buffered)
	compressed.ModTime = time.Unix(0, 0)
	archive := tar.NewWriter(compressed)
	err = format.Extract(ctx, f, programs, func(program build.Program, content io.Reader) error {
		member := format.FileName(f, program)
		if err := archive.WriteHeader(format.TarHeader(member, program.Size, true)); err != nil {
			return err
		}
		sums, err := build.Hash(io.TeeReader(meter.Reader(ctx, content), archive), s.Algorithms...)
		p.hashes.Bins[member] = toDigests(sums)
		return err
	})
	if err = cmp.Or(err, archive.Close(), compressed.Close(), buffered.Flush()); err != nil {
		return nil, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	sums, err := build.Hash(file, s.Algorithms...)
	p.hashes.Archive = toDigests(sums)
	return p, cmp.Or(err, file.Close())
}
