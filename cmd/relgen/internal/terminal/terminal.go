// Package terminal writes messages and progress to standard error, and asks
// for passphrases. Logs and pipes get plain lines.
package terminal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
)

// Terminal is safe for concurrent use.
type Terminal struct {
	out               io.Writer
	attended          bool // a person watches standard error
	animated, colored bool

	mu     sync.Mutex
	bar    bar
	asking *term.State // how to restore the terminal, during a question
}

// New takes a terminal under CI for a log, since some services give jobs one.
func New() *Terminal {
	t := &Terminal{out: os.Stderr}
	t.attended = term.IsTerminal(int(os.Stderr.Fd())) && slices.Contains([]string{"", "0", "false"}, os.Getenv("CI"))
	t.animated = t.attended && os.Getenv("TERM") != "dumb"
	// The classic console of Windows sets no TERM, and would show the escapes.
	t.colored = t.animated && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM")+os.Getenv("WT_SESSION") != ""
	return t
}

// Close leaves the terminal as it was found, even in the middle of a question.
func (t *Terminal) Close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.settle()
}

// settle makes room for a message.
func (t *Terminal) settle() {
	t.erase()
	if t.asking != nil {
		_ = term.Restore(int(os.Stdin.Fd()), t.asking) // nothing more can be done
		fmt.Fprintln(t.out)
		t.asking = nil
	}
}

// Line makes untrusted text safe to print on one line.
func Line(text string) string { return strings.ReplaceAll(Block(text), "\n", `\n`) }

// Block is [Line] for text with line ends of its own. Its escapes are JSON's.
func Block(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

const (
	red    = "1;31"
	yellow = "33"
	faint  = "2"
	cyan   = "36"
)

func (t *Terminal) paint(color, text string) string {
	if !t.colored {
		return text
	}
	return "\x1b[" + color + "m" + text + "\x1b[0m"
}

func (t *Terminal) say(color, label, text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.settle()
	fmt.Fprintln(t.out, t.paint(color, label), strings.ReplaceAll(Block(text), "\nhint:", "\n"+t.paint(cyan, "hint:")))
}

// Note prints something that is good to know.
func (t *Terminal) Note(text string) { t.say(faint, "note:", text) }

// Warn prints what is probably a mistake.
func (t *Terminal) Warn(text string) { t.say(yellow, "warning:", text) }

// Error prints each of the joined errors once.
func (t *Terminal) Error(err error) {
	seen := map[string]bool{}
	for _, text := range split(err) {
		if !seen[text] {
			seen[text] = true
			t.say(red, "relgen:", text)
		}
	}
}

func split(err error) (texts []string) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []string{err.Error()}
	}
	for _, each := range joined.Unwrap() {
		texts = append(texts, split(each)...)
	}
	return texts
}

// CanAsk reports whether a person is there to answer.
func (t *Terminal) CanAsk() bool { return t.attended && term.IsTerminal(int(os.Stdin.Fd())) }

// Ask reads a line without showing it.
func (t *Terminal) Ask(question string) ([]byte, error) {
	stdin := int(os.Stdin.Fd())
	state, err := term.GetState(stdin)
	if err != nil {
		return nil, err
	}
	t.mu.Lock()
	t.settle()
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
