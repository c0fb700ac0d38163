//go:build unix

package job

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// endWithDescendants ends a process and all below it. They get a moment to tidy up, so that one which is asking
// for a password can restore the terminal.
func endWithDescendants(root *os.Process) error {
	const moment = 200 * time.Millisecond

	family := freeze([]int{root.Pid})
	signalAll(family, syscall.SIGTERM)
	signalAll(family, syscall.SIGCONT)
	time.Sleep(moment)
	signalAll(freeze(family), syscall.SIGKILL)

	return nil
}

// freeze stops processes and their descendants, and returns them all. A stopped process can neither start a child
// unseen, nor end and leave one without a parent.
func freeze(roots []int) (family []int) {
	for found := roots; len(found) > 0; {
		signalAll(found, syscall.SIGSTOP)
		family = append(family, found...)

		found = nil
		for child, parent := range parents() {
			if slices.Contains(family, parent) && !slices.Contains(family, child) {
				found = append(found, child)
			}
		}
	}

	return family
}

func signalAll(ids []int, signal syscall.Signal) {
	for _, id := range ids {
		_ = syscall.Kill(id, signal) // it may have ended
	}
}

// parents returns the parent of each process. A Linux container may have no ps, and other systems have no /proc.
func parents() map[int]int {
	if runtime.GOOS == "linux" {
		return parentsFromProc()
	}

	return parentsFromPS()
}

func parentsFromProc() map[int]int {
	found := map[int]int{}
	files, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is valid
	for _, file := range files {
		data, _ := os.ReadFile(file) // the process may have ended

		// The line starts "ID (NAME) STATE PARENT", and the name may hold anything.
		line := string(data)
		afterName := line[strings.LastIndex(line, ")")+1:]

		var id, parent int
		var state string
		_, noID := fmt.Sscan(line, &id)
		_, noParent := fmt.Sscan(afterName, &state, &parent)
		if noID == nil && noParent == nil {
			found[id] = parent
		}
	}

	return found
}

func parentsFromPS() map[int]int {
	const longest = 5 * time.Second
	ctx, stop := context.WithTimeout(context.Background(), longest)
	defer stop()

	found := map[int]int{}
	table, _ := exec.CommandContext(ctx, "ps", "-A", "-o", "pid=", "-o", "ppid=").Output() // then only the root ends
	for line := range strings.Lines(string(table)) {
		var id, parent int
		if _, err := fmt.Sscan(line, &id, &parent); err == nil {
			found[id] = parent
		}
	}

	return found
}
