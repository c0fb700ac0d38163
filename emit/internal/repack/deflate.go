package repack

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"github.com/relgen/relgen/internal/work"
)

const (
	// Content of sharedSize or more is deflated once, for all the archives that hold it.
	sharedSize = 64 << 10
	// All is deflated in chunks, side by side. In one content, each sees the window before it, so little is lost.
	chunkSize = 1 << 20
	window    = 32 << 10
)

func isShared(c Content) bool { return c.Size >= sharedSize }

// deflated compresses content. The blocks end on a whole byte, and leave the stream open for more. The meter
// may be nil.
func (s *Store) deflated(ctx context.Context, c Content, meter *work.Meter) (Content, error) {
	compress := func(job *chunk, offset int64) error {
		before := min(offset, window)
		data, err := job.load(c.part(offset-before, before+min(chunkSize, c.Size-offset)))
		if err != nil {
			return err
		}

		return job.deflate(data[:before], data[before:], false)
	}

	return s.streams.get(ctx, c, func() (Content, error) { return s.compressWhole(ctx, c, chunkSize, meter, compress) })
}

// batch is some of an archive's parts that follow each other: small ones that fill one chunk, or one that is shared.
type batch struct {
	first int // among all parts
	parts []Content
	// blocks are those of a shared part, and are empty for small ones.
	blocks Content
}

func (b batch) isShared() bool { return isShared(b.parts[0]) }

// batches divides parts by their sizes alone, so that no archive depends on the number of workers.
func batches(parts []Content) (all []batch) {
	room := int64(-1)
	for i, part := range parts {
		if isShared(part) || part.Size > room {
			all = append(all, batch{first: i})
			room = chunkSize
		}

		last := &all[len(all)-1]
		last.parts = parts[last.first : i+1]
		room -= part.Size
		if isShared(part) {
			room = -1
		}
	}

	return all
}

// deflateInBatches deflates the shared parts, and then lets compress see each batch of small ones, side by side.
// write sees all batches in order, and gets no chunk for a shared one.
func (s *Store) deflateInBatches(ctx context.Context, parts []Content, compress, write func(*chunk, batch) error) error {
	all, err := work.Map(ctx, cap(s.idle), batches(parts), func(ctx context.Context, b batch) (_ batch, err error) {
		if b.isShared() {
			b.blocks, err = s.deflated(ctx, b.parts[0], s.meter)
		} else {
			s.meter.Expect(Size(b.parts))
		}

		return b, err
	})
	if err != nil {
		return err
	}

	// writeShared writes the shared batches that are next in line.
	unwritten := all
	writeShared := func() (err error) {
		for ; err == nil && len(unwritten) > 0 && unwritten[0].isShared(); unwritten = unwritten[1:] {
			err = write(nil, unwritten[0])
		}

		return err
	}

	small := slices.DeleteFunc(slices.Clone(all), batch.isShared)
	compressSmall := func(job *chunk, i int) error {
		defer s.meter.Add(Size(small[i].parts))
		if _, err := job.load(small[i].parts...); err != nil {
			return err
		}

		return compress(job, small[i])
	}
	writeSmall := func(job *chunk, i int) error {
		unwritten = unwritten[1:]

		return cmp.Or(write(job, small[i]), writeShared())
	}

	if err := writeShared(); err != nil {
		return err
	}

	return s.inChunks(ctx, len(small), compressSmall, writeSmall)
}

// gzipHeader has no time and no system.
const gzipHeader = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"

// TarGz packs files in the order given.
func (s *Store) TarGz(ctx context.Context, files []File) (Content, error) {
	parts := Tar(files)

	return s.Write(func(w io.Writer) error {
		crc := crc32.NewIEEE()

		// A tar ends in zeros, so its last batch is a small one.
		compress := func(job *chunk, b batch) error { return job.deflate(nil, job.in, b.first+len(b.parts) == len(parts)) }
		write := func(job *chunk, b batch) error {
			if b.isShared() {
				return cmp.Or(b.parts[0].CopyTo(ctx, crc), b.blocks.CopyTo(ctx, w))
			}

			crc.Write(job.in)
			_, err := w.Write(job.out.Bytes())

			return err
		}

		if _, err := io.WriteString(w, gzipHeader); err != nil {
			return err
		}
		if err := s.deflateInBatches(ctx, parts, compress, write); err != nil {
			return err
		}

		return binary.Write(w, binary.LittleEndian, [2]uint32{crc.Sum32(), uint32(Size(parts))})
	})
}
