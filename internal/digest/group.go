package digest

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/relgen/relgen/internal/keccak"
)

// Group lets streams that are hashed at the same time share the SHA-3 lanes.
// They advance in step, so none may wait for another.
type Group struct {
	mu      sync.Mutex
	streams int
	next    *round
}

// round is one chunk of each of some streams.
type round struct {
	streams int
	byWidth map[int][]keccak.Write
	done    chan struct{}
}

// Streams is how many streams keep the workers busy, with their lanes full.
func Streams(workers int) int { return min(workers*keccak.Lanes, maxOpen) }

// Hash reads r to its end, and returns its digests by the algorithms' names.
func Hash[A ~string](g *Group, r io.Reader, names []A) (map[A]string, error) {
	var algorithms []Algorithm
	for _, name := range names {
		algorithms = append(algorithms, Named(string(name)))
	}

	h := NewHasher(algorithms)
	err := g.read(h, r)

	sums := map[A]string{}
	for i, sum := range h.Sums() {
		sums[names[i]] = sum
	}

	return sums, err
}

func (g *Group) read(h *Hasher, r io.Reader) error {
	g.change(+1, nil)

	// The next chunk is read while the lanes work on the last one.
	var chunks [2]bytes.Buffer
	var absorbed <-chan struct{}
	for turn := 0; ; turn++ {
		chunk := &chunks[turn%len(chunks)]
		chunk.Reset()

		_, err := io.CopyN(chunk, r, chunkSize)
		writes := h.writeSome(chunk.Bytes())

		wait(absorbed)
		if len(writes) > 0 {
			absorbed = g.change(0, writes)
		}

		if err == nil {
			continue
		}

		wait(absorbed)
		g.change(-1, nil)

		if errors.Is(err, io.EOF) {
			return nil
		}

		return err
	}
}

func wait(done <-chan struct{}) {
	if done != nil {
		<-done
	}
}

// change counts streams or adds one's writes, and starts the round once it can get no fuller.
func (g *Group) change(streams int, writes []keccak.Write) (done <-chan struct{}) {
	g.mu.Lock()
	defer g.mu.Unlock()

	if g.next == nil {
		g.next = &round{byWidth: map[int][]keccak.Write{}, done: make(chan struct{})}
	}

	r := g.next
	g.streams += streams
	r.streams += min(1, len(writes))
	for _, w := range writes {
		r.byWidth[w.Hash.BlockSize()] = append(r.byWidth[w.Hash.BlockSize()], w)
	}

	if r.streams > 0 && r.streams >= min(g.streams, keccak.Lanes) {
		g.next = nil
		go r.run()
	}

	return r.done
}

func (r *round) run() {
	var widths sync.WaitGroup
	for _, writes := range r.byWidth {
		widths.Go(func() { keccak.Absorb(writes) })
	}

	widths.Wait()
	close(r.done)
}
