package digest

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/relgen/relgen/internal/digest/keccak"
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
	g.join()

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
			absorbed = g.submit(writes)
		}

		if err == nil {
			continue
		}

		wait(absorbed)
		g.leave()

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

// join counts a stream that starts.
func (g *Group) join() {
	g.mu.Lock()
	defer g.mu.Unlock()

	g.streams++
}

// leave counts a stream that ends, for which the others then no longer wait.
func (g *Group) leave() {
	g.mu.Lock()
	defer g.mu.Unlock()

	g.streams--
	g.startIfFull()
}

// submit adds one stream's writes to the next round. The channel is closed when they are done.
func (g *Group) submit(writes []keccak.Write) (done <-chan struct{}) {
	g.mu.Lock()
	defer g.mu.Unlock()

	if g.next == nil {
		g.next = &round{byWidth: map[int][]keccak.Write{}, done: make(chan struct{})}
	}

	r := g.next
	r.streams++
	for _, w := range writes {
		r.byWidth[w.Hash.BlockSize()] = append(r.byWidth[w.Hash.BlockSize()], w)
	}

	g.startIfFull()

	return r.done
}

// startIfFull starts the next round once no further stream can join it.
func (g *Group) startIfFull() {
	if g.next != nil && g.next.streams >= min(g.streams, keccak.Lanes) {
		go g.next.run()
		g.next = nil
	}
}

func (r *round) run() {
	var widths sync.WaitGroup
	for _, writes := range r.byWidth {
		widths.Go(func() { keccak.Absorb(writes) })
	}

	widths.Wait()
	close(r.done)
}
