//go:build unix

package job

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func shell(script string, args ...string) Command {
	return Command{Program: "sh", Args: append([]string{"-c", script, "sh"}, args...), Env: os.Environ()}
}

// The grandchild holds a pipe open, which ends only when it does. If it outlives the run, it says so.
func TestNoGrandchildOutlivesAStoppedRun(t *testing.T) {
	fixture.Need(t, "sh", "mkfifo")
	pipe := filepath.Join(t.TempDir(), "pipe")
	fixture.Run(t, ".", nil, "mkfifo", pipe)

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan error)
	go func() {
		_, err := shell(`( (trap "" TERM; exec >"$1"; sleep 20; echo alive) & wait) & wait`, pipe).Run(ctx)
		ended <- err
	}()

	reader, err := os.Open(pipe)
	fixture.Must(t, err)
	defer reader.Close()

	stop()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("the run has ended with %v", err)
	}
	if said, err := io.ReadAll(reader); len(said) > 0 || err != nil {
		t.Errorf("the grandchild says %q, %v", said, err)
	}
}

// In a group of its own, a program could not read the terminal, and would survive a kill of relgen's group.
func TestAProgramStaysInTheProcessGroup(t *testing.T) {
	fixture.Need(t, "sh", "ps")
	group, err := shell(`ps -o pgid= -p $$`).Run(t.Context())
	fixture.Must(t, err)

	if want := strconv.Itoa(syscall.Getpgrp()); group != want {
		t.Errorf("its group is %s, want %s", group, want)
	}
}

func TestPSNamesTheParent(t *testing.T) {
	fixture.Need(t, "ps")
	if got := parentsFromPS()[os.Getpid()]; got != os.Getppid() {
		t.Errorf("the parent is %d, want %d", got, os.Getppid())
	}
}

func TestOutputHasALimit(t *testing.T) {
	fixture.Need(t, "sh", "yes")
	for _, script := range []string{"yes", "yes >&2"} {
		_, err := shell(script).Run(t.Context())
		fixture.MustFail(t, err, "sh has printed more than 32 MiB")
	}

	_, err := shell("yes | head -n 100000 >&2; echo the reason >&2; exit 1").Run(t.Context())
	fixture.MustFail(t, err, "the reason")
	if count := strings.Count(err.Error(), "y"); count > longestWords {
		t.Errorf("the error repeats %d lines", count)
	}
}
