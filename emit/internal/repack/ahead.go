package repack

import (
	"context"
	"sync"
)

// ahead deflates large members while their archives are still being read. Reading an archive keeps only one core
// busy, so it runs only while there are more workers than archives. What it has not reached is deflated later.
type ahead struct {
	mu        sync.Mutex
	workers   int
	reading   int // archives
	waiting   []Content
	isRunning bool

	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
}

// archiveStarts notes that the reading of an archive takes a worker.
func (a *ahead) archiveStarts() {
	a.mu.Lock()
	defer a.mu.Unlock()

	a.reading++
}

// archiveEnds notes that the worker is free again.
func (a *ahead) archiveEnds() {
	a.mu.Lock()
	defer a.mu.Unlock()

	a.reading--
}

// deflateAhead offers content that is wholly on disk.
func (s *Store) deflateAhead(c Content) {
	a := &s.ahead
	a.mu.Lock()
	defer a.mu.Unlock()

	a.waiting = append(a.waiting, c)
	if a.isRunning || !a.hasIdleWorker() {
		return
	}

	a.isRunning = true
	a.running.Go(func() {
		for c, ok := a.next(); ok; c, ok = a.next() {
			_, _ = s.deflated(a.ctx, c, nil) // a format that wants the content gets the error
		}
	})
}

func (a *ahead) hasIdleWorker() bool {
	return 0 < a.reading && a.reading < a.workers && a.ctx.Err() == nil
}

// next takes the content that has waited longest, or notes that the work ends.
func (a *ahead) next() (c Content, ok bool) {
	a.mu.Lock()
	defer a.mu.Unlock()

	a.isRunning = len(a.waiting) > 0 && a.hasIdleWorker()
	if a.isRunning {
		c = a.waiting[0]
		a.waiting = a.waiting[1:]
	}

	return c, a.isRunning
}

// Close ends the work that no format has asked for. It must come before the store's folder is removed.
func (s *Store) Close() {
	s.ahead.stop()
	s.ahead.running.Wait()
}
