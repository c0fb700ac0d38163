package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/token"
)

// NeedProgram returns an error if a program is not installed.
func NeedProgram(name string) error {
	if _, err := exec.LookPath(name); err != nil {
		return finding.NoTool.New("the program %s is needed, and is not on the PATH", name).WithHint("install it")
	}

	return nil
}

// Command is a run of an installed program that talks to a service.
type Command struct {
	Program string
	Args    []string
	Dir     string
	Env     []string    // all of its environment
	Token   token.Token // to keep out of its words

	// Transcript, if not nil, gets the program's standard error once it has ended.
	Transcript io.Writer
	// HasTerminal lets the program ask a person. It reads relgen's standard input, and prints to relgen's
	// standard error.
	HasTerminal bool
}

// Failure is the error of a program. It holds what the program has said, on one line.
type Failure struct{ Words string }

func (f Failure) Error() string { return f.Words }

const (
	longestRun    = 15 * time.Minute
	largestOutput = 32 << 20
	// longestWords is how much of a program's complaints an error repeats.
	longestWords = 8 << 10
)

// Run returns what the program prints, also beside an error. A program that hangs or prints without end is
// stopped, with all that it has started. A hang is a passing fault.
//
// The program stays in relgen's process group. So it may ask on the terminal, as ssh does, and a signal to the
// group reaches it.
func (c Command) Run(ctx context.Context) (string, error) {
	limited, stop := context.WithTimeout(ctx, longestRun)
	defer stop()

	output := &limitedText{onExcess: stop}
	complaints := &limitedText{onExcess: stop}

	cmd := exec.CommandContext(limited, c.Program, c.Args...)
	cmd.Dir = c.Dir
	cmd.Env = c.Env
	cmd.Stdout = output
	cmd.Stderr = complaints
	cmd.Cancel = func() error { return endWithDescendants(cmd.Process) }
	cmd.WaitDelay = time.Second // a daemon that it has started may keep its output open
	if c.HasTerminal {
		cmd.Stdin = os.Stdin
		cmd.Stdout = os.Stderr
	}

	err := cmd.Run()
	if c.Transcript != nil {
		fmt.Fprint(c.Transcript, c.Token.Hide(complaints.String()))
	}

	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case output.isTooLong || complaints.isTooLong:
		return "", finding.Failed.New("%s has printed more than %d MiB, so it was stopped", c.Program, largestOutput>>20)
	case limited.Err() != nil:
		return "", retry.Later(fmt.Errorf("%s has not ended in %s", c.Program, longestRun))
	case errors.Is(err, exec.ErrWaitDelay):
		err = nil // it has succeeded, and left a daemon running
	case err != nil:
		err = c.failure(cmp.Or(complaints.String(), err.Error()))
	}

	return strings.TrimSpace(output.String()), err
}

// failure keeps the end of a program's complaints, where the reason stands.
func (c Command) failure(complaints string) Failure {
	words := c.Token.Hide(complaints)
	start := max(0, len(words)-longestWords)

	return Failure{Words: text.OneLine(strings.ToValidUTF8(words[start:], ""))}
}

// limitedText gathers a program's output, and drops what exceeds [largestOutput].
type limitedText struct {
	kept      strings.Builder
	isTooLong bool
	onExcess  func()
}

func (l *limitedText) Write(p []byte) (int, error) {
	if l.kept.Len()+len(p) <= largestOutput {
		return l.kept.Write(p)
	}

	l.isTooLong = true
	l.onExcess()

	return len(p), nil
}

func (l *limitedText) String() string { return l.kept.String() }
