package digest

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"

	"github.com/relgen/relgen/internal/digest/keccak"
)

// maxOpen bounds memory, at ringSize chunks a file, on any number of cores.
const maxOpen = 32

// Source is a file to read.
type Source struct {
	Path       string
	Size       int64 // exactly this much is read
	Algorithms []Algorithm
	// Head, if set, sees the first chunk, provided that anything is read.
	Head func([]byte)
	// Tap, if set, sees the same bytes as the hashes and may stop early. Its
	// second argument serves formats that cannot be read front to back.
	Tap func(io.Reader, io.ReaderAt) error
}

// Result is the outcome for one Source.
type Result struct {
	Sums []string // in the order of the algorithms
	Err  error
}

// Files reads each source once, on the given number of workers. Work is dealt
// out by chunk and algorithm, longest remaining first, so one large file
// spreads over the workers and many files fill the SHA-3 lanes. progress is
// told each gain in bytes, one call at a time. The error is the context's.
func Files(ctx context.Context, sources []Source, workers int, progress func(int64)) ([]Result, error) {
	s := &scheduler{sources: sources, results: make([]Result, len(sources)), progress: progress}
	s.workers = min(workers, maxOpen*len(Algorithms))
	s.changed.L = &s.mu
	for i := range sources {
		s.waiting = append(s.waiting, i)
	}
	slices.SortStableFunc(s.waiting, func(a, b int) int { return cmp.Compare(sources[b].Size, sources[a].Size) })

	var group sync.WaitGroup
	for range s.workers {
		group.Go(func() { s.work(ctx) })
	}
	group.Wait()
	for _, unfinished := range s.open {
		unfinished.close()
	}
	return s.results, ctx.Err()
}

// scheduler deals the work out. Its methods run with mu held, and drop it for the
// work itself.
type scheduler struct {
	sources  []Source
	results  []Result
	workers  int
	progress func(int64)

	mu      sync.Mutex
	changed sync.Cond
	waiting []int
	open    []*openFile
	taps    int // running; each may hold a decoder's window
	buffers [][]byte
	ready   []*sink // scratch for pick
}

func (s *scheduler) work(ctx context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.changed.Broadcast()

	var scratch [keccak.Lanes]*sink
	for ctx.Err() == nil && len(s.waiting)+len(s.open) > 0 {
		s.admit()
		if i := slices.IndexFunc(s.open, (*openFile).hasFreeChunk); i >= 0 {
			s.fill(s.open[i])
		} else if batch := s.pick(scratch[:0]); len(batch) > 0 {
			s.feed(batch)
		} else if !slices.ContainsFunc(s.open, (*openFile).finished) {
			s.changed.Wait()
			continue
		}

		s.retire()
		s.changed.Broadcast()
	}
}

func (s *scheduler) admit() {
	for len(s.waiting) > 0 && len(s.open) < min(maxOpen, s.workers*keccak.Lanes) {
		i := s.waiting[0]
		if s.sources[i].Tap != nil {
			if s.taps == s.workers {
				return
			}
			s.taps++
		}

		s.waiting = s.waiting[1:]
		s.open = append(s.open, newOpenFile(s.sources[i], &s.results[i]))
	}
}

func (s *scheduler) fill(st *openFile) {
	if slot := &st.ring[st.filled%ringSize]; *slot == nil {
		if n := len(s.buffers); n > 0 {
			*slot = s.buffers[n-1]
			s.buffers = s.buffers[:n-1]
		} else {
			*slot = make([]byte, chunkSize)
		}
	}

	chunk := st.chunk(st.filled)
	isHead := st.filled == 0
	st.reading = true
	s.mu.Unlock()
	err := st.read(chunk)
	if err == nil && isHead && st.Head != nil {
		st.Head(chunk)
	}
	s.mu.Lock()
	st.reading = false
	st.filled++
	st.result.Err = cmp.Or(st.result.Err, err)
	s.progress(int64(len(chunk)))
}

// pick chooses the next work: the sink with the most ahead of it, as long as each
// SHA-3 stream can have a core, since scalar code then ends sooner. With more
// streams, full lanes of one width come first. Lanes that are not full come
// last, because other work makes room in the rings and so brings more streams.
func (s *scheduler) pick(batch []*sink) []*sink {
	ready := s.ready[:0]
	for _, st := range s.open {
		for _, k := range st.sinks {
			if k.ready() {
				ready = append(ready, k)
			}
		}
	}

	slices.SortFunc(ready, func(a, b *sink) int { return cmp.Compare(b.remaining(), a.remaining()) })
	s.ready = ready
	first := func(n int, fits func(*sink) bool) []*sink {
		batch = batch[:0]
		for _, k := range ready {
			if len(batch) < n && fits(k) {
				batch = append(batch, k)
			}
		}
		return batch
	}

	if s.sha3Streams() <= s.workers || !keccak.Available() {
		return first(1, func(*sink) bool { return true })
	}

	for _, lead := range ready {
		sameWidth := func(k *sink) bool { return k.sha3 != nil && k.cost == lead.cost }
		if lead.sha3 != nil && len(first(keccak.Lanes, sameWidth)) == keccak.Lanes {
			return batch
		}
	}

	if len(first(1, func(k *sink) bool { return k.sha3 == nil })) == 1 {
		return batch
	}

	return first(keccak.Lanes, func(*sink) bool { return true })
}

func (s *scheduler) sha3Streams() (n int) {
	for _, st := range s.open {
		for _, k := range st.sinks {
			if k.sha3 != nil && k.next < st.chunks {
				n++
			}
		}
	}
	return n
}

func (s *scheduler) feed(batch []*sink) {
	first := batch[0]
	chunk := first.file.chunk(first.next)
	more := true
	for _, k := range batch {
		k.busy = true
	}

	s.mu.Unlock()
	switch {
	case first.tap != nil:
		more = first.tap.feed(chunk, first.next == first.file.chunks-1)
	case first.sha3 != nil:
		writes := make([]keccak.Write, 0, keccak.Lanes)
		for _, k := range batch {
			writes = append(writes, keccak.Write{Hash: k.sha3, Data: k.file.chunk(k.next)})
		}
		keccak.Absorb(writes)
	default:
		first.hash.Write(chunk)
	}

	s.mu.Lock()
	for _, k := range batch {
		k.busy = false
		k.next++
	}

	if !more {
		first.next = first.file.chunks
		first.file.result.Err = cmp.Or(first.file.result.Err, first.tap.err)
		s.taps--
	}
}

func (s *scheduler) retire() {
	s.open = slices.DeleteFunc(s.open, func(st *openFile) bool {
		if !st.finished() {
			return false
		}

		for _, k := range st.sinks {
			if k.tap != nil && k.next < st.chunks {
				s.taps--
			}
		}

		st.close()
		s.progress(max(0, st.Size-int64(st.filled)*chunkSize))
		for _, buffer := range st.ring {
			if buffer != nil {
				s.buffers = append(s.buffers, buffer)
			}
		}

		return true
	})
}
