package repack

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"
)

const (
	// Content of sharedSize or more is deflated once, for all the archives that hold it.
	sharedSize = 1 << 20
	// It is deflated in chunks, side by side. Each sees the window before it, so little is lost.
	chunkSize = 1 << 20
	window    = 32 << 10
)

// deflated compresses content. The blocks end on a whole byte, and leave the
// stream open for more.
func (s *Store) deflated(ctx context.Context, c Content) (Content, error) {
	return s.streams.get(ctx, c, func() (Content, error) {
		return s.Write(func(w io.Writer) error { return s.deflateChunks(ctx, w, c) })
	})
}

func (s *Store) deflateChunks(ctx context.Context, w io.Writer, c Content) error {

	return s.inChunks(ctx, w, c, chunkSize, func(job *chunk, offset int64) error {
		before := min(offset, window)
		data, err := job.load(c, offset-before, before+min(chunkSize, c.Size-offset))
		if err != nil {
			return err
		}

		if job.deflater == nil {
			job.deflater = newDeflater(nil)
		}

		job.deflater.ResetDict(&job.out, data[:before])
		_, err = job.deflater.Write(data[before:])

		return cmp.Or(err, job.deflater.Flush())
	})
}

func newDeflater(w io.Writer) *flate.Writer {
	deflater, _ := flate.NewWriter(w, flate.DefaultCompression) // the level is valid

	return deflater
}

// deflateStream is one deflate stream, of what is written to it and of shared content.
type deflateStream struct {
	store    *Store
	out      io.Writer
	deflater *flate.Writer
	crc      hash.Hash32
	size     int64
}

func (s *Store) newDeflateStream(out io.Writer) *deflateStream {
	return &deflateStream{store: s, out: out, deflater: newDeflater(out), crc: crc32.NewIEEE()}
}

func (d *deflateStream) reset(out io.Writer) {
	d.out = out
	d.deflater.Reset(out)
	d.crc.Reset()
	d.size = 0
}

func (d *deflateStream) Write(p []byte) (int, error) {
	d.crc.Write(p)
	d.size += int64(len(p))

	return d.deflater.Write(p)
}

func (d *deflateStream) add(ctx context.Context, c Content) error {
	if c.Size < sharedSize {
		return c.CopyTo(ctx, d)
	}

	blocks, err := d.store.deflated(ctx, c)
	if err != nil {
		return err
	}

	if err := cmp.Or(d.deflater.Flush(), blocks.CopyTo(ctx, d.out)); err != nil {
		return err
	}

	// What follows must not refer to what came before these blocks.
	d.deflater.ResetDict(d.out, nil)
	d.size += c.Size

	return c.CopyTo(ctx, d.crc)
}

// gzipHeader has no time and no system.
const gzipHeader = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"

// TarGz packs files in the order given.
func (s *Store) TarGz(ctx context.Context, files []File) (Content, error) {
	return s.Write(func(w io.Writer) error {
		if _, err := io.WriteString(w, gzipHeader); err != nil {
			return err
		}

		d := s.newDeflateStream(w)
		for _, part := range Tar(files) {
			if err := d.add(ctx, part); err != nil {
				return err
			}
		}

		trailer := [2]uint32{d.crc.Sum32(), uint32(d.size)}

		return cmp.Or(d.deflater.Close(), binary.Write(w, binary.LittleEndian, trailer))
	})
}
