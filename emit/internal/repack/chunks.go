package repack

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/relgen/relgen/internal/lzma"
	"github.com/relgen/relgen/internal/work"
)

// chunk is the means of compressing one part of some content. The store has
// only a few, which bounds both the memory and the workers of a whole run.
type chunk struct {
	in       []byte
	out      bytes.Buffer
	deflater *flate.Writer
	lzma     lzma.Encoder
	// members describe the small files of a zip that out holds.
	members []zipMember
	done    chan error
}

// load reads parts into the chunk's buffer, one after the other.
func (job *chunk) load(parts ...Content) ([]byte, error) {
	job.in = slices.Grow(job.in[:0], int(Size(parts)))[:Size(parts)]

	return job.in, readInto(job.in, parts)
}

// deflate adds blocks to the chunk's output that end on a whole byte. before is what the stream holds ahead
// of the data.
func (job *chunk) deflate(before, data []byte, isLast bool) error {
	if job.deflater == nil {
		job.deflater, _ = flate.NewWriter(nil, flate.DefaultCompression) // the level is valid
	}

	job.deflater.ResetDict(&job.out, before)
	_, err := job.deflater.Write(data)
	if isLast {
		return cmp.Or(err, job.deflater.Close())
	}

	return cmp.Or(err, job.deflater.Flush())
}

// inChunks compresses a number of parts side by side, and lets finish see each in order.
func (s *Store) inChunks(ctx context.Context, count int, compress, finish func(job *chunk, i int) error) (err error) {
	running := make(chan *chunk, cap(s.idle))
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	go func() {
		defer close(running)
		for i := 0; i < count && ctx.Err() == nil; i++ {
			job := <-s.idle
			job.out.Reset()
			running <- job
			go func() { job.done <- compress(job, i) }()
		}
	}()

	i := 0
	for job := range running {
		err = cmp.Or(err, <-job.done)
		if err == nil {
			err = finish(job, i)
		}

		s.idle <- job
		i++
		if err != nil {
			stop()
		}
	}

	return cmp.Or(err, ctx.Err())
}

// compressWhole returns what compress makes of each part of some content, in order. The meter may be nil.
func (s *Store) compressWhole(
	ctx context.Context, c Content, partSize int64, meter *work.Meter, compress func(job *chunk, offset int64) error,
) (Content, error) {
	meter.Expect(c.Size)
	count := int((c.Size + partSize - 1) / partSize)

	return s.Write(func(w io.Writer) error {
		return s.inChunks(ctx, count,
			func(job *chunk, i int) error { return compress(job, int64(i)*partSize) },
			func(job *chunk, i int) error {
				meter.Add(min(partSize, c.Size-int64(i)*partSize))
				_, err := w.Write(job.out.Bytes())

				return err
			})
	})
}
