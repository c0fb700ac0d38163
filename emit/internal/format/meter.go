package format

import (
	"context"
	"io"
	"sync"
)

// Meter shows the progress of a step that reads a known amount, from any
// number of goroutines.
type Meter struct {
	mu          sync.Mutex
	done, total int64
	progress    func(done, total int64)
}

// Meter starts a step.
func (j *Job) Meter(total int64) *Meter { return &Meter{total: total, progress: j.Progress} }

// Reader counts what is read from r, and ends when ctx does.
func (m *Meter) Reader(ctx context.Context, r io.Reader) io.Reader { return metered{ctx, r, m} }

type metered struct {
	ctx context.Context
	r   io.Reader
	*Meter
}

func (m metered) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.r.Read(p)
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.done = min(m.done+int64(n), m.total); m.progress != nil {
		m.progress(m.done, m.total)
	}
	return n, err
}
