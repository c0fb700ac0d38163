//go:build unix

package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/relgen/relgen/testdata/fixture"
)

// onTerminal runs relgen on a pseudo-terminal. dialogue has pairs of what to
// wait for and what to type then. It returns the screen and the exit status.
func onTerminal(t *testing.T, dir string, env []string, args string, dialogue ...string) (string, int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "relgen", strings.Fields(args)...)
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "CI=", "NO_COLOR=", "TERM=xterm"), env...)
	terminal, err := pty.Start(cmd)
	fixture.Must(t, err)
	defer terminal.Close()
	var screen bytes.Buffer
	for seen := 0; ; {
		if _, err := io.CopyN(&screen, terminal, 1); err != nil {
			break
		}
		if len(dialogue) > 0 && strings.Contains(screen.String()[seen:], dialogue[0]) {
			_, err := terminal.WriteString(dialogue[1])
			fixture.Must(t, err)
			dialogue, seen = dialogue[2:], screen.Len()
		}
	}
	_ = cmd.Wait() // the status is returned
	if len(dialogue) > 0 {
		t.Fatalf("%q never came:\n%s", dialogue[0], &screen)
	}
	return screen.String(), cmd.ProcessState.ExitCode()
}

func TestTerminal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	fixture.Write(
		t,
		filepath.Join(dir, descriptionFile),
		[]byte("name: hello\nversion: 1\nformats: checksums\nsign: {openpgp: {key_file: k.key}}\n"),
	)
	fixture.Write(t, filepath.Join(dir, "dist/file"), []byte("text"))
	thriceWrong := slices.Repeat([]string{"key in k.key: ", "two\n"}, 3)
	for _, c := range []struct {
		env, args string
		dialogue  []string
		status    int
		want      string
	}{
		{"", "keygen openpgp --out k", []string{"new key: ", "one\n", "again: ", "two\n"}, 1, "the two passphrases differ"},
		{"", "keygen openpgp --out k", []string{"new key: ", "one\n", "again: ", "one\n"}, 0, "key_file: k.key"},
		{"", "emit", []string{"key in k.key: ", "\x03"}, 1, "interrupted; nothing was changed"},
		{"", "emit", thriceWrong, 1, "\x1b\\[1;31mrelgen:.*passphrase is wrong"},
		{"NO_COLOR=1", "emit", thriceWrong, 1, "\\A[^\x1b]*\\z"},
		{"CI=true", "emit", nil, 1, "\\A[^\x1b]*none was given[^\x1b]*\\z"},
		{"", "emit", []string{"k.key: ", "two\n", "That was wrong", "one\n"}, 0, "Signed by OpenPGP key"},
	} {
		screen, status := onTerminal(t, dir, strings.Fields(c.env), c.args, c.dialogue...)
		if status != c.status || !regexp.MustCompile(c.want).MatchString(screen) {
			t.Errorf("%s relgen %s: status %d and %q, want %d and %q", c.env, c.args, status, screen, c.status, c.want)
		}
	}
}

func TestProgressAndInterrupt(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	fixture.Write(
		t,
		filepath.Join(dir, descriptionFile),
		[]byte("name: hello\nversion: 1\nformats: {checksums: {algorithms: sha3-512}}\n"),
	)
	// A sparse file that takes minutes, so that the bar comes on any machine.
	fixture.Must(t, os.Truncate(fixture.Write(t, filepath.Join(dir, "dist/large.img"), nil), 64<<30))
	screen, status := onTerminal(t, dir, []string{"NO_COLOR=1"}, "emit --out out", "MiB/s", "\x03")
	if !regexp.MustCompile(
		`\r\[[#-]+\] +\d+% +\d+ of 65536 MiB +\d+ MiB/s[^\n]*\r +\rrelgen: interrupted`,
	).MatchString(
		screen,
	) ||
		status != 1 ||
		exists(filepath.Join(dir, "out")) {
		t.Errorf("status %d and %q", status, screen)
	}
}
