package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/relgen/relgen/testdata/fixture"
)

// programs is the folder of what the tests build once.
var programs string

type cleaning struct{ *testing.M }

func (m cleaning) Run() int {
	var err error
	if programs, err = os.MkdirTemp("", "relgen-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(programs)
	// The race detector otherwise waits a second at each exit.
	if err := errors.Join(os.Setenv("GORACE", "atexit_sleep_ms=0"), os.Unsetenv("SOURCE_DATE_EPOCH")); err != nil {
		panic(err)
	}
	return m.M.Run()
}

func TestMain(m *testing.M) { testscript.Main(cleaning{m}, map[string]func(){"relgen": quickMain}) }

// quickMain trades memory for time, since the tests start relgen thousands of times. "plain" is the one to measure.
func quickMain() {
	const percent = 400
	debug.SetGCPercent(percent)
	os.Exit(run())
}

// buildPrograms builds the sample program, and as "plain" a relgen without the
// race detector, for scrypt and for measuring memory.
var buildPrograms = sync.OnceValue(func() error {
	hello := exec.Command("go", "build", "-o", filepath.Join(programs, "hello"), "../../testdata/hello")
	hello.Env = append(os.Environ(), "CGO_ENABLED=0")
	// With the settings of the tests, it shares their compiled packages. Without symbols, it links sooner.
	plain := exec.Command("go", "build", "-ldflags=-s -w", "-o", filepath.Join(programs, "plain"), ".")

	for _, cmd := range []*exec.Cmd{hello, plain} {
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
	}
	return nil
})

func TestScripts(t *testing.T) {
	t.Parallel()
	fixture.Must(t, buildPrograms())
	root, err := filepath.Abs("../..")
	fixture.Must(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			home, remove, err := fixture.GnuPGHome()
			env.Defer(remove)
			env.Vars = append(
				env.Vars,
				"GNUPGHOME="+home,
				"ROOT="+root,
				"PROGRAMS="+programs,
				"HOME="+env.WorkDir,
				"GORACE="+os.Getenv("GORACE"),
				"GIT_CEILING_DIRECTORIES="+filepath.Dir(env.WorkDir),
				"GIT_AUTHOR_NAME=Test",
				"GIT_AUTHOR_EMAIL=test@example.org",
				"GIT_COMMITTER_NAME=Test",
				"GIT_COMMITTER_EMAIL=test@example.org",
			)
			return err
		},
		Condition: func(condition string) (bool, error) {
			if program, ok := strings.CutPrefix(condition, "missing:"); ok {
				return fixture.Missing(program)
			}
			return false, fmt.Errorf("unknown condition %q", condition)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"archive": archiveCommand, "program": programCommand, "refused": refusedCommand, "misused": misusedCommand,
			"serve": serveCommand, "flip": flipCommand, "describe": describeCommand,
		},
	})
}

// resolve replaces the content "hello" with the real sample program, and finds a file after "@".
func resolve(ts *testscript.TestScript, content string) string {
	if file, ok := strings.CutPrefix(content, "@"); ok {
		return "@" + ts.MkAbs(file)
	}
	if content == "hello" {
		return "@" + filepath.Join(programs, content)
	}
	return content
}

// archive FILE PATH=CONTENT...
func archiveCommand(ts *testscript.TestScript, _ bool, args []string) {
	var members []string
	for _, member := range args[1:] {
		name, content, _ := strings.Cut(member, "=")
		members = append(members, name+"="+resolve(ts, content))
	}

	ts.Check(fixture.Archive(ts.MkAbs(args[0]), members...))
}

// program FILE CONTENT
func programCommand(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(fixture.File(ts.MkAbs(args[0]), resolve(ts, args[1])))
}

// describe LINE... writes relgen.yaml, after base.yaml if there is one.
func describeCommand(ts *testscript.TestScript, _ bool, args []string) {
	base, err := os.ReadFile(ts.MkAbs("base.yaml"))
	if err != nil {
		base = []byte("name: hello\n")
	}
	ts.Check(os.WriteFile(ts.MkAbs("relgen.yaml"), append(base, strings.Join(args, "\n")+"\n"...), 0o666))
}

// snapshot lists every file and folder below dir, with the files' digests.
func snapshot(dir string) (string, error) {
	var list strings.Builder
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		var data []byte
		if err == nil && d.Type().IsRegular() {
			data, err = os.ReadFile(filepath.Join(dir, name))
		}
		fmt.Fprintf(&list, "%s %x\n", name, sha256.Sum256(data))
		return err
	})
	return list.String(), err
}

func expectStatus(ts *testscript.TestScript, want int, args []string) {
	before, err := snapshot(ts.MkAbs("."))
	ts.Check(err)
	if args[0] != "sh" && !filepath.IsAbs(args[0]) {
		args = append([]string{"relgen"}, args...)
	}
	err = ts.Exec(args[0], args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != want {
		ts.Fatalf("got %v, want status %d", err, want)
	}
	if after, err := snapshot(ts.MkAbs(".")); err != nil || after != before {
		ts.Fatalf("the files changed (%v):\n%s\nbecame\n%s", err, before, after)
	}
}

// refused ARGS... runs relgen, or sh, and wants status 1 with no file changed.
func refusedCommand(ts *testscript.TestScript, _ bool, args []string) { expectStatus(ts, 1, args) }

// misused ARGS... is refused for status 2.
func misusedCommand(ts *testscript.TestScript, _ bool, args []string) { expectStatus(ts, 2, args) }

// serve DIR serves a folder on loopback, at $URL.
func serveCommand(ts *testscript.TestScript, _ bool, args []string) {
	server := httptest.NewServer(http.FileServer(http.Dir(ts.MkAbs(args[0]))))
	ts.Defer(server.Close)
	ts.Setenv("URL", server.URL)
}

// flip FILE OFFSET|TEXT changes the byte at an offset, or the one after a text.
func flipCommand(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	offset, err := strconv.Atoi(args[1])
	if err != nil {
		offset = bytes.Index(data, []byte(args[1])) + len(args[1])
	}
	data[offset] ^= 1
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

// A refusal for the wrong reason must not pass, so each is followed by a look at what was printed.
func TestScriptsCheckTheReasonOfEachRefusal(t *testing.T) {
	t.Parallel()
	refusal := regexp.MustCompile(`^(\[.*\] )?(refused|misused|! exec) `)
	reason := regexp.MustCompile(`^(\[.*\] )?(stderr|stdout|cmp|cmpenv) `)
	scripts, err := filepath.Glob("testdata/*.txtar")
	if len(scripts) == 0 {
		t.Fatalf("no script was found: %v", err)
	}
	for _, script := range scripts {
		lines := strings.Split(string(fixture.Read(t, script)), "\n")
		for i, line := range lines {
			if refusal.MatchString(line) && !reason.MatchString(lines[i+1]) {
				t.Errorf("%s:%d: the next line does not check the reason", script, i+1)
			}
		}
	}
}
