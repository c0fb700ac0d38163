package repack

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"
	"github.com/relgen/relgen/internal/lzma"
)

// chunk is the means of compressing one part of some content. The store has
// only a few, which bounds both the memory and the workers of a whole run.
type chunk struct {
	in       []byte
	out      bytes.Buffer
	deflater *flate.Writer
	lzma     lzma.Encoder
	done     chan error
}

func (job *chunk) load(c Content, offset, size int64) ([]byte, error) {
	job.in = slices.Grow(job.in[:0], int(size))[:size]

	return job.in, c.readAt(job.in, offset)
}

// inChunks writes, in order, what compress makes of each part of the content.
func (s *Store) inChunks(
	ctx context.Context, w io.Writer, c Content, size int64, compress func(job *chunk, offset int64) error,
) (err error) {
	s.meter.Expect(c.Size)
	running := make(chan *chunk, cap(s.idle))

	ctx, stop := context.WithCancel(ctx)
	defer stop()

	go func() {
		defer close(running)

		for offset := int64(0); offset < c.Size && ctx.Err() == nil; offset += size {
			job := <-s.idle
			job.out.Reset()
			running <- job

			go func() { job.done <- compress(job, offset) }()
		}
	}()

	left := c.Size
	for job := range running {
		err = cmp.Or(err, <-job.done)
		if err == nil {
			_, err = w.Write(job.out.Bytes())
		}

		s.idle <- job
		s.meter.Add(min(size, left))
		left -= size

		if err != nil {
			stop()
		}
	}

	return cmp.Or(err, ctx.Err())
}
