package digest

import (
	"io"
	"iter"
)

// tap turns a function that pulls from a reader into something that chunks
// are pushed into. It is a coroutine, so it runs on the time of the worker
// that feeds it and the number of workers bounds all work.
type tap struct {
	chunk  []byte
	last   bool
	err    error
	pause  func(struct{}) bool
	resume func() (struct{}, bool)
	stop   func()
}

func newTap(read func(io.Reader) error) *tap {
	t := &tap{}
	t.resume, t.stop = iter.Pull(func(pause func(struct{}) bool) {
		t.pause = pause
		t.err = read(t)
	})
	return t
}

func (t *tap) Read(p []byte) (int, error) {
	for len(t.chunk) == 0 {
		if t.last || !t.pause(struct{}{}) {
			return 0, io.EOF
		}
	}

	n := copy(p, t.chunk)
	t.chunk = t.chunk[n:]

	return n, nil
}

// feed hands over a chunk, and reports whether the function wants more.
func (t *tap) feed(chunk []byte, last bool) bool {
	t.chunk = chunk
	t.last = last
	_, more := t.resume()
	return more
}
