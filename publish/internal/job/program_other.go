//go:build !unix

package job

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"time"
)

// endWithDescendants ends a process and all below it. Where Windows' taskkill fails, it ends the process alone.
func endWithDescendants(root *os.Process) error {
	const longest = 5 * time.Second
	ctx, stop := context.WithTimeout(context.Background(), longest)
	defer stop()

	if exec.CommandContext(ctx, "taskkill", "/T", "/F", "/PID", strconv.Itoa(root.Pid)).Run() == nil {
		return nil
	}

	return root.Kill()
}
