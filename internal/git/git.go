// Package git asks the installed git about a work tree.
package git

import (
	"context"
	"os/exec"
	"strings"
)

// Ask runs git in a folder. It returns nothing where there is no git or no
// repository.
func Ask(ctx context.Context, folder string, args ...string) string {
	// A user's settings must not change what is printed.
	options := []string{"-C", folder, "-c", "column.ui=never", "-c", "log.showSignature=false"}

	out, err := exec.CommandContext(ctx, "git", append(options, args...)...).Output()
	if err != nil {
		return ""
	}

	return strings.TrimSpace(string(out))
}
