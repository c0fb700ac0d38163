//go:build linux

package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// channel is a release of a real program for this machine, and of mere headers for others, served on loopback.
type channel struct {
	t        *testing.T
	dir, url string
	home     string // a user's, with a space in its name
}

// eachProgram runs a test for a lone program, and for one with a library and data.
func eachProgram(t *testing.T, formats string, test func(*channel)) {
	t.Helper()
	fixture.Need(t, "gcc")

	for title, script := range map[string]string{
		"lone": `gcc -static -o tree/bin/hello "$0"`,
		"shared": `mkdir tree/lib tree/share; echo Hello >tree/share/greeting.txt
			echo 'int library(void) { return 42; }' | gcc -shared -Wl,-soname,libhello.so.1 -o tree/lib/libhello.so.1.0 -xc -
			ln -s libhello.so.1.0 tree/lib/libhello.so.1
			gcc -DSHARED -o tree/bin/hello "$0" tree/lib/libhello.so.1 '-Wl,-rpath,$ORIGIN/../lib'`,
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			test(newChannel(t, formats, script))
		})
	}
}

// serveFolder returns a channel without a release.
func serveFolder(t *testing.T) *channel {
	c := &channel{t: t, dir: t.TempDir(), home: filepath.Join(t.TempDir(), "my home")}
	fixture.Must(t, os.Mkdir(c.home, 0o777))

	server := httptest.NewServer(http.FileServer(http.Dir(c.path("dist"))))
	t.Cleanup(server.Close)
	c.url = server.URL

	return c
}

func (c *channel) describe(formats string) {
	description := "name: hello\nsummary: \"Say \\\"hi\\\"\\nName: $(x) #{1} é\"\n"
	description += "license: MIT\nhomepage: https://example.org\ndownload_url: %s\nformats: %s\n"
	fixture.Write(c.t, c.path(descriptionFile), fmt.Appendf(nil, description, c.url, formats))
}

func newChannel(t *testing.T, formats, script string) *channel {
	c := serveFolder(t)

	fixture.Dist(t, c.path("dist"),
		"hello-macos-arm64.tar.gz hello=darwin/arm64/11.0",
		"hello-macos-amd64.tar.gz hello=darwin/amd64/10.13",
		"hello-linux-riscv64.tar.gz hello=linux/riscv64/glibc",
		"hello-linux-riscv64-musl.tar.gz hello=linux/riscv64/musl",
		"hello-windows-amd64.zip hello.exe=windows/amd64")

	script = "mkdir -p tree/bin; echo MIT >tree/LICENSE\n" + script + "\ntar -czf dist/hello-linux.tar.gz tree"
	fixture.Run(t, c.dir, nil, "sh", "-ec", script, probeSource(t))

	c.describe(formats)
	c.emit("1.2.3")

	return c
}

func probeSource(t *testing.T) string {
	source, err := filepath.Abs("../../testdata/probe/main.c")
	fixture.Must(t, err)

	return source
}

func (c *channel) path(name string) string { return filepath.Join(c.dir, name) }

func (c *channel) emit(version string) {
	emitTo(c.t, c.dir, "dist", emit.Options{Version: version, Strict: true})
}

// command has no variable of the test's but PATH, and the one that lets "make cover" count what relgen runs.
func (c *channel) command(script string, env ...string) *exec.Cmd {
	cmd := exec.CommandContext(c.t.Context(), "/bin/sh", "-ec", script)
	cmd.Dir = c.dir
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + c.home, "URL=" + c.url, "LANG=C.UTF-8"}, env...)
	if folder := os.Getenv("GOCOVERDIR"); folder != "" {
		cmd.Env = append(cmd.Env, "GOCOVERDIR="+folder)
	}

	return cmd
}

// expect runs a script, whose output must match. It must fail if want starts with "!".
func (c *channel) expect(script, want string, env ...string) {
	c.t.Helper()

	want, mustFail := strings.CutPrefix(want, "!")
	output, err := c.command(script, env...).CombinedOutput()
	if (err != nil) != mustFail || !regexp.MustCompile(want).Match(output) {
		c.t.Fatalf("%s: %v, want %s in\n%s", script, err, want, output)
	}
}

// probe checks that arguments, stdin, the exit status and signals pass through an installed command.
func (c *channel) probe(command string) {
	c.t.Helper()

	c.expect(`cd /; echo in | "$P" 'a  b' '' '$*' --help || echo $?`, `\A<a  b><><\$\*><--help>in\n7\n\z`, "P="+command)

	dying := c.command(`exec "$P" die`, "P="+command)
	if err := dying.Run(); err == nil || err.Error() != "signal: hangup" {
		c.t.Errorf("%s ends with %v, not by its signal", command, err)
	}

	waiting := c.command(`exec "$P" wait`, "P="+command)
	output, err := waiting.StdoutPipe()
	fixture.Must(c.t, cmp.Or(err, waiting.Start()))

	_, err = bufio.NewReader(output).ReadString('\n')
	fixture.Must(c.t, cmp.Or(err, waiting.Process.Signal(syscall.SIGTERM)))

	if err := waiting.Wait(); waiting.ProcessState.ExitCode() != 20+int(syscall.SIGTERM) {
		c.t.Errorf("%s did not get the signal: %v", command, err)
	}

	c.expect(`"$P" third 3>&1; "$P" third 3>file; cat file`, `\Athird\nthird\n\z`, "P="+command)
	c.expect(`trap '' HUP; "$P" hangup; echo ignored`, "ignored", "P="+command)
	c.expect(`bash -c 'nohup "$P" hangup; exit'`, "", "P="+command)
	c.countInterrupts(command)
}

// countInterrupts checks that one SIGINT to a command's process group arrives once.
func (c *channel) countInterrupts(command string) {
	c.t.Helper()
	counting := c.command(`exec "$P" count`, "P="+command)
	counting.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	pipe, err := counting.StdoutPipe()
	fixture.Must(c.t, cmp.Or(err, counting.Start()))

	output := bufio.NewReader(pipe)
	_, err = output.ReadString('\n')
	fixture.Must(c.t, cmp.Or(err, syscall.Kill(-counting.Process.Pid, syscall.SIGINT)))
	_, err = output.ReadString('\n')
	fixture.Must(c.t, cmp.Or(err, counting.Process.Signal(syscall.SIGTERM)))
	_ = counting.Wait() // the status is the count

	if count := counting.ProcessState.ExitCode(); count != 1 {
		c.t.Errorf("%s got %d interrupts", command, count)
	}
}

func TestPip(t *testing.T) {
	fixture.Need(t, "pipx", "twine", systemPython)
	t.Parallel()

	eachProgram(t, "{pypi: {name: Hello.CLI}}", func(c *channel) {
		env := []string{"PIP_NO_INDEX=1", "PIP_FIND_LINKS=" + c.path("dist/pypi"), "PIP_DISABLE_PIP_VERSION_CHECK=1"}
		c.emit("1.2.3-rc.1")
		c.expect(`twine check --strict dist/pypi/*`, "PASSED")
		c.expect(systemPython+` -m venv "$HOME/v"; "$HOME/v/bin/pip" install hello-cli==1.2.3rc1`, "installed", env...)
		c.probe(filepath.Join(c.home, "v/bin/hello"))

		for platform, want := range map[string]string{
			"win_amd64":              "win_amd64",
			"macosx_14_0_arm64":      "macosx_11_0_arm64",
			"macosx_10_15_x86_64":    "macosx_10_13_x86_64",
			"macosx_10_12_x86_64":    "!No matching",
			"manylinux_2_31_riscv64": "manylinux_2_31_riscv64",
			"musllinux_1_2_riscv64":  "musllinux_1_2_riscv64",
		} {
			c.expect(
				`"$HOME/v/bin/pip" download --pre --only-binary=:all: --platform `+platform+` hello-cli`,
				want,
				env...)
		}

		c.expect(`"$HOME/v/bin/pip" uninstall -y hello-cli; test ! -e "$HOME/v/bin/hello"`, "uninstalled")

		env = append(env, "PIPX_DEFAULT_PYTHON="+systemPython)
		c.expect(`pipx install hello-cli==1.2.3rc1`, "hello", env...)
		c.probe(filepath.Join(c.home, ".local/bin/hello"))

		checkNoDescriptors(c)
	})
}

const systemPython = "/usr/bin/python3"

func checkNoDescriptors(c *channel) {
	const hasDescriptor = 8

	for name, data := range readTree(c.t, c.path("dist/pypi")) {
		wheel, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		fixture.Must(c.t, err)

		if !strings.Contains(name, "1.2.3rc1") || slices.ContainsFunc(wheel.File, func(f *zip.File) bool {
			return f.Flags&hasDescriptor != 0
		}) {
			c.t.Errorf("%s is of another release, or has a data descriptor", name)
		}
	}
}
