// Package repack takes files out of the built archives and packs them anew.
package repack

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/parallel"
	"github.com/relgen/relgen/internal/progress"
)

// Store keeps what one run has unpacked, so that no format repeats another's
// work. It is safe for concurrent use, and what it returns never changes.
type Store struct {
	dir   string
	meter *progress.Meter
	idle  chan *chunk

	archives memo[string, *Archive] // by the built file's path
	streams  memo[Content, Content]
}

// NewStore returns a store whose files lie in dir, which must outlast it.
// The meter, which may be nil, counts what is compressed.
func NewStore(dir string, jobs int, meter *progress.Meter) *Store {
	const mostWorkers = 16

	s := &Store{dir: dir, meter: meter, idle: make(chan *chunk, min(mostWorkers, parallel.Workers(jobs)))}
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

	buffered := bufio.NewWriterSize(file, 256<<10)
	if err := cmp.Or(fill(buffered), buffered.Flush(), file.Close()); err != nil {
		return Content{}, err
	}

	return Whole(file.Name())
}

// Unpack returns the members of a built file.
func (s *Store) Unpack(ctx context.Context, f build.File) (*Archive, error) {
	return s.archives.get(ctx, f.Path, func() (*Archive, error) {
		file, err := s.scratch()
		if err != nil {
			return nil, err
		}

		defer file.Close()

		a := &Archive{name: f.Name, spool: file}
		err = f.Walk(ctx, a.add)

		return a, cmp.Or(err, file.Close())
	})
}

// memo computes the value of each key once.
type memo[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]func() (V, error)
}

// get starts anew where the caller who came first was stopped, and this one was not.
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
