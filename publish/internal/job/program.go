package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/relgen/relgen/publish/internal/token"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/retry"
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
}

// Failure is the error of a program. It holds what the program has said, on one line.
type Failure struct{ Words string }

func (f Failure) Error() string { return f.Words }

// Run returns what the program prints, also beside an error. One that hangs is stopped, which is a
// passing fault.
func (c Command) Run(ctx context.Context) (string, error) {
	const longest = 15 * time.Minute
	limited, stop := context.WithTimeout(ctx, longest)
	defer stop()

	var complaints strings.Builder
	cmd := exec.CommandContext(limited, c.Program, c.Args...)
	cmd.Dir = c.Dir
	cmd.Env = c.Env
	cmd.Stderr = &complaints
	cmd.WaitDelay = time.Second // its own children may outlive it

	output, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case limited.Err() != nil:
		err = retry.Later(fmt.Errorf("%s has not ended in %s", c.Program, longest))
	case errors.Is(err, exec.ErrWaitDelay):
		err = nil // it has succeeded, and left a helper running
	case err != nil:
		err = Failure{Words: text.OneLine(c.Token.Hide(cmp.Or(complaints.String(), err.Error())))}
	}

	return strings.TrimSpace(string(output)), err
}
