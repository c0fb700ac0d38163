// Package git asks the installed git about a work tree.
//
// Start at [Ask]. history.go reads commits and tags.
package git

import (
	"bytes"
	"context"
	"errors"
	"os/exec"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

func command(ctx context.Context, folder string, args ...string) *exec.Cmd {
	// A user's settings must not change what is printed.
	options := []string{"-C", folder, "-c", "column.ui=never", "-c", "log.showSignature=false"}

	return exec.CommandContext(ctx, "git", append(options, args...)...)
}

// Ask runs git in a folder. It returns nothing where there is no git or no
// repository.
func Ask(ctx context.Context, folder string, args ...string) string {
	out, err := command(ctx, folder, args...).Output()
	if err != nil {
		return ""
	}

	return strings.TrimSpace(string(out))
}

// Complaint returns git's own words if it refuses a repository that belongs to
// another user, and else "".
func Complaint(ctx context.Context, folder string) string {
	_, err := command(ctx, folder, "rev-parse", "--git-dir").Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && bytes.Contains(exit.Stderr, []byte("safe.directory")) {
		return text.OneLine(strings.TrimPrefix(string(exit.Stderr), "fatal: "))
	}

	return ""
}
