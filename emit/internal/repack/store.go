// Package repack takes files out of the built archives and packs them anew.
//
// Start at [Store]. [Store.Unpack] reads an archive, and [Store.TarGz],
// [Store.Zip] and [Store.XZ] write one.
package repack

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/relgen/relgen/internal/work"
)

// Store keeps what one run has unpacked, so that no format repeats another's
// work. It is safe for concurrent use, and what it returns never changes.
type Store struct {
	dir   string
	meter *work.Meter
	ahead ahead
	idle  chan *chunk

	archives memo[string, *Archive] // by the built file's path
	streams  memo[Content, Content] // deflated
	segments memo[Content, Content] // in LZMA2
}

// NewStore returns a store whose files lie in dir, which must outlast it.
// The meter, which may be nil, counts what is compressed.
func NewStore(dir string, jobs int, meter *work.Meter) *Store {
	// Each may take 16 MiB. A spare one is compressed while another is written.
	const mostChunks = 9

	chunks := min(mostChunks, work.Workers(jobs)+1)
	if jobs == 1 {
		chunks = 1
	}

	s := &Store{dir: dir, meter: meter, idle: make(chan *chunk, chunks)}
	s.ahead.workers = work.Workers(jobs)
	s.ahead.ctx, s.ahead.stop = context.WithCancel(context.Background())
	for range cap(s.idle) {
		s.idle <- &chunk{done: make(chan error, 1)}
	}

	return s
}

func (s *Store) scratch() (*os.File, error) { return os.CreateTemp(s.dir, "scratch-") }

// Write returns what fill writes, as a scratch file.
func (s *Store) Write(fill func(io.Writer) error) (Content, error) {
	file, err := s.scratch()
	if err != nil {
		return Content{}, err
	}

	defer file.Close()

	buffered := bufio.NewWriterSize(file, 32<<10)
	if err := cmp.Or(fill(buffered), buffered.Flush(), file.Close()); err != nil {
		return Content{}, err
	}

	return Whole(file.Name())
}

// memo computes the value of each key once.
type memo[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]func() (V, error)
}

// get returns the key's value, and computes it if need be. It starts anew where
// the caller who came first was stopped, and this one was not.
func (m *memo[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	for {
		value, err := m.once(key, compute)()
		if !errors.Is(err, context.Canceled) || ctx.Err() != nil {
			return value, err
		}
	}
}

func (m *memo[K, V]) once(key K, compute func() (V, error)) func() (V, error) {
	m.mu.Lock()
	defer m.mu.Unlock()

	if m.values == nil {
		m.values = map[K]func() (V, error){}
	}

	if m.values[key] == nil {
		m.values[key] = sync.OnceValues(func() (V, error) {
			value, err := compute()
			if errors.Is(err, context.Canceled) {
				m.mu.Lock()
				defer m.mu.Unlock()
				delete(m.values, key)
			}

			return value, err
		})
	}

	return m.values[key]
}
