//go:build unix

package main

import (
	"bytes"
	"context"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/testdata/fixture"
)

// signedAgain returns a signed sample whose built files have changed since, and its out.
func signedAgain(t *testing.T) (dir, out string) {
	t.Helper()
	dir = sample(t)
	out = emitTo(t, dir, "out", emit.Options{})
	fixture.Must(
		t,
		fixture.Archive(filepath.Join(dir, "dist/hello-1.2.3-linux-amd64.tar"), "hello-1.2.3/hello=linux/amd64/glibc"),
	)
	return dir, out
}

// killAt starts a run, and kills it once the given file is gone or replaced. It reports whether the
// kill came in time, which is while the run was changing the files of out.
func killAt(t *testing.T, dir, file string) bool {
	t.Helper()
	old, err := os.Stat(file)
	fixture.Must(t, err)
	cmd := exec.Command(filepath.Join(programs, "plain"), "emit", "--out", "out")
	cmd.Dir = dir
	fixture.Must(t, cmd.Start())
	var ended atomic.Bool
	var run sync.WaitGroup
	run.Go(func() {
		_ = cmd.Wait() // the journal tells how it ended
		ended.Store(true)
	})
	for !ended.Load() {
		if now, err := os.Stat(file); err != nil || !os.SameFile(old, now) {
			_ = cmd.Process.Kill()
			break
		}
	}
	run.Wait()
	journals, err := fs.Glob(os.DirFS(dir), "out/.relgen-tmp-*/journal.json")
	fixture.Must(t, err)
	return len(journals) > 0
}

// killedRun returns a project whose run was killed at a file of out, and what out held before. The
// run takes a millisecond for those steps, so it may need several tries to catch it.
func killedRun(t *testing.T, trigger string) (dir, out string, before map[string][]byte) {
	t.Helper()
	const tries = 200
	dir, out = signedAgain(t)
	before = readTree(t, out)
	for range tries {
		if killAt(t, dir, filepath.Join(out, trigger)) {
			return dir, out, before
		}
		fixture.Must(t, os.RemoveAll(out))
		putFiles(t, out, before)
	}
	t.Fatalf("none of %d kills at %s came during the run", tries, trigger)
	return "", "", nil
}

func TestKilled(t *testing.T) {
	fixture.Must(t, buildPrograms())
	for _, trigger := range []string{
		"hello-1.2.3-SHA-256.txt.asc", "xpm/package.json.minisig", "xpm/package.json",
		"cargo-prebuilt/hello-1.2.3/hashes.json",
		"texlive/tlpkg/texlive.tlpdb.sha512.asc", "texlive/tlpkg/texlive.tlpdb", "hello-1.2.3-SHA-256.txt",
	} {
		dir, out, before := killedRun(t, trigger)
		left := readTree(t, out)
		after := readTree(t, emitTo(t, dir, "out", emit.Options{Strict: true}))

		keys := map[string]sign.Verifier{}
		for _, kind := range generators() {
			key, err := kind.Verifier(fixture.Read(t, filepath.Join(dir, kind.Name+".pub")))
			fixture.Must(t, err)

			keys[kind.Extension] = key
		}

		for name, data := range left {
			signed := strings.TrimSuffix(name, path.Ext(name))
			isWhole := bytes.Equal(data, before[name]) || bytes.Equal(data, after[name])

			if key := keys[path.Ext(name)]; key != nil {
				if err := key.Verify(path.Base(signed), bytes.NewReader(left[signed]), data); err != nil {
					t.Errorf("killed at %s: %s: %v", trigger, name, err)
				}
			} else if name[0] != '.' && !isWhole {
				t.Errorf("killed at %s: %s is neither old nor new", trigger, name)
			}
		}
		mustVerify(t, dir, out)
		if stages, err := fs.Glob(os.DirFS(out), ".relgen-tmp-*"); err != nil || len(stages) > 0 {
			t.Errorf("killed at %s, the next run leaves %v: %v", trigger, stages, err)
		}
	}
}

func TestFailedWriteChangesNothing(t *testing.T) {
	t.Parallel()
	fixture.Must(t, buildPrograms())
	dir, out := signedAgain(t)
	before, err := snapshot(out)
	fixture.Must(t, err)
	// The limits stop a repacked archive, and a manifest.
	for _, blocks := range []string{"0", "4"} {
		for _, folder := range []string{"out", "new/out"} {
			cmd := exec.Command(
				"sh",
				"-c",
				`ulimit -f $1; exec "$0" emit --out $2`,
				filepath.Join(programs, "plain"),
				blocks,
				folder,
			)
			cmd.Dir = dir
			output, _ := cmd.CombinedOutput()
			if cmd.ProcessState.ExitCode() != 1 || !bytes.Contains(output, []byte("cannot be written")) ||
				bytes.Contains(output, []byte(".relgen-tmp")) {
				t.Errorf("%v: %s", cmd.ProcessState, output)
			}
		}
		if after, err := snapshot(out); err != nil || after != before || exists(filepath.Join(dir, "new")) {
			t.Errorf("with %s blocks, out changed (%v)", blocks, err)
		}
	}
}

func TestTroubleWhileReadingChangesNothing(t *testing.T) {
	t.Parallel()
	for want, trouble := range map[string]func(dir string, cancel func()){
		"context canceled": func(_ string, cancel func()) { cancel() },
		"hello-1.2.3-src.tar: the file changed while it was read": func(dir string, _ func()) {
			if err := os.Truncate(filepath.Join(dir, "dist/hello-1.2.3-src.tar"), 1<<16); err != nil {
				t.Error(err)
			}
		},
	} {
		dir, out := signedAgain(t)
		before := readTree(t, out)
		ctx, cancel := context.WithCancel(t.Context())
		_, err := emit.Run(
			ctx,
			emit.Options{
				Description: filepath.Join(dir, descriptionFile),
				Out:         out,
				Progress:    func(_, _ int64) { trouble(dir, cancel) },
			},
		)
		if cancel(); err == nil || !strings.Contains(err.Error(), want) ||
			!maps.EqualFunc(before, readTree(t, out), bytes.Equal) {
			t.Errorf("got %v, want %q and no change", err, want)
		}
	}
}

func TestRunsAtOnceDoNotMix(t *testing.T) {
	t.Parallel()
	fixture.Must(t, buildPrograms())
	dir, names := sample(t), []string{"one", "two", "three", "four"}
	description := string(fixture.Read(t, filepath.Join(dir, descriptionFile)))
	var runs sync.WaitGroup
	for _, name := range names {
		file := fixture.Write(
			t,
			filepath.Join(dir, name+".yaml"),
			[]byte(
				strings.NewReplacer("texlive:", "texlive:\n    name: "+name, "Greets you", name).Replace(description),
			),
		)
		runs.Go(func() {
			output, err := exec.Command(filepath.Join(programs, "plain"), "emit", "-c", file, "--out", filepath.Join(dir, "out")).CombinedOutput()
			if err != nil {
				t.Errorf("%v: %s", err, output)
			}
		})
	}
	runs.Wait()
	if v, err := verifySample(t.Context(), dir, filepath.Join(dir, "out")); err != nil || !v.OK {
		t.Errorf("%+v, %v", v, err)
	}
	for _, name := range names {
		if !bytes.Contains(
			fixture.Read(t, filepath.Join(dir, "out/texlive/tlpkg/texlive.tlpdb")),
			[]byte("\nname "+name+"\n"),
		) {
			t.Errorf("the repository lost %s", name)
		}
	}
}
