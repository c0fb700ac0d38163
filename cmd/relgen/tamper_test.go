package main

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// tampering is one change to a release, as the new content of some files. Nil removes one.
type tampering struct {
	title string
	files map[string][]byte
}

// tamperings lists each kind of change for one file.
func tamperings(random *rand.Rand, name string, release, older map[string][]byte) []tampering {
	data := release[name]
	names := slices.Sorted(maps.Keys(release))
	other := names[random.IntN(len(names))]

	changed := slices.Clone(data)
	offset := random.IntN(len(data))
	changed[offset] ^= 1 << random.IntN(8)

	all := []tampering{
		{fmt.Sprintf("change byte %d of", offset), map[string][]byte{name: changed}},
		{"rename", map[string][]byte{name: nil, path.Join(path.Dir(name), "x"+path.Base(name)): data}},
		{"delete", map[string][]byte{name: nil}},
	}
	if !bytes.Equal(data, release[other]) {
		all = append(all, tampering{"swap " + other + " with", map[string][]byte{name: release[other], other: data}})
	}

	if old := older[strings.ReplaceAll(name, "1.2.3", "1.2.2")]; old != nil && !bytes.Equal(old, data) {
		all = append(all, tampering{"put the older release's in place of", map[string][]byte{name: old}})
	}

	return all
}

func putFiles(t *testing.T, out string, files map[string][]byte) {
	t.Helper()

	for name, data := range files {
		if data == nil {
			fixture.Must(t, os.Remove(filepath.Join(out, name)))
		} else {
			fixture.Write(t, filepath.Join(out, name), data)
		}
	}
}

// olderRelease is 1.2.2, with other content and the same keys.
func olderRelease(t *testing.T, dir string) map[string][]byte {
	t.Helper()

	for name, data := range readTree(t, filepath.Join(dir, "dist")) {
		fixture.Write(t, filepath.Join(dir, "older", strings.ReplaceAll(name, "1.2.3", "1.2.2")), data)
	}

	build := filepath.Join(dir, "older/hello-1.2.2-linux-amd64.tar")
	fixture.Must(t, fixture.Archive(build, "hello-1.2.3/hello=linux/amd64/glibc"))

	return readTree(t, emitTo(t, dir, "older", emit.Options{Dist: filepath.Dir(build), Version: "1.2.2"}))
}

// isOnlyOutput has the files that are all of their format. Without one, the format counts as moved.
var isOnlyOutput = regexp.MustCompile(`^(downloads\.md|PKGBUILD|homebrew/.*|scoop/.*)$`).MatchString

// A change to any file of a release fails, and wrong content is never called verified.
func TestTamperingShows(t *testing.T) {
	t.Parallel()

	dir := sampleWithApt(t)
	older := olderRelease(t, dir)
	out := emitTo(t, dir, "dist", emit.Options{})
	release := readTree(t, out)
	if untouched := mustVerify(t, dir, out); len(untouched.Uncovered) > 0 {
		t.Errorf("a whole release has uncovered files: %v", untouched.Uncovered)
	}

	random := rand.New(rand.NewPCG(13, 1))
	for _, name := range slices.Sorted(maps.Keys(release)) {
		for _, change := range tamperings(random, name, release, older) {
			putFiles(t, out, change.files)
			verdict, err := verifySample(t.Context(), dir, out)
			fixture.Must(t, err)

			for file, data := range change.files {
				// A mirror may lack the plain database.
				mayGo := data == nil && (isOnlyOutput(file) || path.Base(file) == "texlive.tlpdb")
				isJunk := release[file] == nil && slices.Contains(verdict.Uncovered, file)
				shows := !verdict.OK || isJunk || mayGo
				isWrong := (data != nil && !bytes.Equal(data, release[name])) || file == name
				if !shows || (isWrong && slices.Contains(verdict.Verified, file)) {
					t.Errorf("%s %s: %s passes: %+v", change.title, name, file, verdict.Failures)
				}

				putFiles(t, out, map[string][]byte{file: release[file]})
			}
		}
	}
}

// The verdict must name each piece of junk, so one run can judge them all.
func TestJunkBesideAnyFileShows(t *testing.T) {
	t.Parallel()

	dir := sampleWithApt(t)
	out := emitTo(t, dir, "dist", emit.Options{})
	junk := map[string][]byte{}
	for name := range readTree(t, out) {
		junk[path.Join(path.Dir(name), "y"+path.Base(name))] = []byte("junk")
	}

	putFiles(t, out, junk)
	verdict, err := verifySample(t.Context(), dir, out)
	fixture.Must(t, err)

	for name := range junk {
		hasFailed := slices.ContainsFunc(verdict.Failures, func(f emit.Failure) bool { return f.File == name })
		shows := hasFailed || slices.Contains(verdict.Uncovered, name)
		if !shows || slices.Contains(verdict.Verified, name) {
			t.Errorf("%s passes", name)
		}
	}
}
