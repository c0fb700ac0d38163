package work

import (
	"context"
	"io"
	"sync"
)

// Meter counts bytes. It is safe for concurrent use, and a nil Meter counts
// nothing.
type Meter struct {
	mu          sync.Mutex
	done, total int64
	show        func(done, total int64)
}

// NewMeter returns a meter that tells show, one call at a time. show may be nil.
func NewMeter(show func(done, total int64)) *Meter {
	if show == nil {
		return nil
	}
	return &Meter{show: show}
}

// Expect adds to the bytes that will be read.
func (m *Meter) Expect(size int64) {
	if m == nil {
		return
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	m.total += size
}

// Add counts bytes as read.
func (m *Meter) Add(size int64) {
	if m == nil {
		return
	}

	m.mu.Lock()
	defer m.mu.Unlock()
	m.done = min(m.done+size, m.total)
	m.show(m.done, m.total)
}

// Reader counts what is read from r, and ends when ctx does.
func (m *Meter) Reader(ctx context.Context, r io.Reader) io.Reader {
	return reader{ctx: ctx, source: r, meter: m}
}

// Stoppable returns a reader that ends when ctx does.
func Stoppable(ctx context.Context, r io.Reader) io.Reader { return reader{ctx: ctx, source: r} }

type reader struct {
	ctx    context.Context
	source io.Reader
	meter  *Meter
}

func (r reader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}

	n, err := r.source.Read(p)
	r.meter.Add(int64(n))

	return n, err
}
