// Package terminal writes messages and progress to standard error, and asks
// for passphrases. Logs and pipes get plain lines.
//
// Start at [New] and [Terminal.Say].
package terminal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"golang.org/x/term"
)

// Terminal is safe for concurrent use.
type Terminal struct {
	out               io.Writer
	attended          bool // a person watches standard error
	animated, colored bool
	annotated         bool // GitHub Actions reads standard error

	mu     sync.Mutex
	bar    bar
	asking *term.State // how to restore the terminal, during a question
	isLent bool        // another program uses the terminal

	borrower sync.Mutex // held by that program
}

// New returns the terminal of standard error. Under CI it writes as to a log, even
// where the service gives its jobs a terminal.
func New() *Terminal {
	t := &Terminal{out: os.Stderr, annotated: os.Getenv("GITHUB_ACTIONS") == "true"}

	underCI := !slices.Contains([]string{"", "0", "false"}, os.Getenv("CI"))
	t.attended = term.IsTerminal(int(os.Stderr.Fd())) && !underCI
	t.animated = t.attended && os.Getenv("TERM") != "dumb"
	// The classic console of Windows sets no TERM, and would show the escapes.
	t.colored = t.animated && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM")+os.Getenv("WT_SESSION") != ""
	return t
}

// Close leaves the terminal as it was found, even in the middle of a question.
func (t *Terminal) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.clearLine()
}

// clearLine makes room for a message.
func (t *Terminal) clearLine() {
	t.erase()
	if t.asking != nil {
		_ = term.Restore(int(os.Stdin.Fd()), t.asking) // nothing more can be done
		fmt.Fprintln(t.out)
		t.asking = nil
	}
}

// CanAsk reports whether a person is there to answer.
func (t *Terminal) CanAsk() bool { return t.attended && term.IsTerminal(int(os.Stdin.Fd())) }

// Lend waits until no other program uses the terminal, and keeps the bar off it until giveBack is called. That also
// restores the terminal, in case the program was stopped in the middle of a question.
func (t *Terminal) Lend() (giveBack func()) {
	t.borrower.Lock()
	t.setLent(true)

	stdin := int(os.Stdin.Fd())
	state, err := term.GetState(stdin)

	return func() {
		if err == nil {
			_ = term.Restore(stdin, state) // nothing more can be done
		}
		t.setLent(false)
		t.borrower.Unlock()
	}
}

func (t *Terminal) setLent(isLent bool) {
	t.mu.Lock()
	defer t.mu.Unlock()

	t.erase()
	t.isLent = isLent
}

// Ask reads a line without showing it.
func (t *Terminal) Ask(question string) ([]byte, error) {
	stdin := int(os.Stdin.Fd())
	state, err := term.GetState(stdin)
	if err != nil {
		return nil, err
	}

	t.mu.Lock()
	t.clearLine()
	t.asking = state
	fmt.Fprint(t.out, Line(question))
	t.mu.Unlock()
	defer t.Close()

	answer, err := term.ReadPassword(stdin)
	if errors.Is(err, io.EOF) {
		return nil, nil
	}

	return answer, err
}
