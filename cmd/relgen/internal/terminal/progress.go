package terminal

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

const (
	// Work that ends sooner shows no bar.
	barDelay = 200 * time.Millisecond
	interval = 100 * time.Millisecond
)

type bar struct {
	start, drawn time.Time
	total        int64
	width        int // of what is on the screen
}

// Progress draws a bar with bytes and rate, and takes it away at the end. It
// uses no escapes, so it works with NO_COLOR and on any console.
func (t *Terminal) Progress(done, total int64) {
	if !t.animated {
		return
	}

	t.mu.Lock()
	defer t.mu.Unlock()

	now := time.Now()
	switch {
	case done >= total:
		t.erase()
		t.bar = bar{}
	case t.bar.total != total: // a new step
		t.bar.start = now
		t.bar.total = total
	case t.asking == nil && !t.isLent && now.Sub(t.bar.start) >= barDelay && now.Sub(t.bar.drawn) >= interval:
		columns, _, err := term.GetSize(int(os.Stderr.Fd()))
		if err != nil || columns < 2 {
			columns = 80
		}
		line := progressLine(done, total, now.Sub(t.bar.start), columns-1)
		fmt.Fprintf(t.out, "\r%-*s", t.bar.width, line)
		t.bar.drawn = now
		t.bar.width = max(t.bar.width, len(line))
	}
}

func (t *Terminal) erase() {
	if t.bar.width > 0 {
		fmt.Fprintf(t.out, "\r%*s\r", t.bar.width, "")
		t.bar.width = 0
	}
}

func progressLine(done, total int64, elapsed time.Duration, columns int) string {
	const mebibyte, longest, figures = 1 << 20, 30, 40
	rate := float64(done) / mebibyte / elapsed.Seconds()
	line := fmt.Sprintf("%3d%%  %d of %d MiB  %.0f MiB/s", 100*done/total, done/mebibyte, total/mebibyte, rate)
	if width := min(longest, columns-figures); width > 0 {
		full := int(int64(width) * done / total)
		line = "[" + strings.Repeat("#", full) + strings.Repeat("-", width-full) + "] " + line
	}
	return line[:min(len(line), columns)]
}
