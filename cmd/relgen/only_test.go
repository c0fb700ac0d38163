package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// withoutSignatures returns the files that are the same on every run.
func withoutSignatures(t *testing.T, out string) map[string][]byte {
	t.Helper()
	files := readTree(t, out)
	maps.DeleteFunc(files, func(name string, _ []byte) bool { return isSignature(name) || name == "InRelease" })
	return files
}

func expectSameFiles(t *testing.T, got, want map[string][]byte) {
	t.Helper()
	for _, name := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
		if !bytes.Equal(got[name], want[name]) {
			t.Errorf("%s is\n%.2000s\nwant\n%.2000s", name, got[name], want[name])
		}
	}
}

func TestOnlyKeepsAWholeRelease(t *testing.T) {
	t.Parallel()
	dir := sampleWithApt(t)
	out := emitTo(t, dir, "out", emit.Options{})
	full := withoutSignatures(t, out)

	for _, format := range emit.Formats() {
		emitTo(t, dir, "out", emit.Options{Only: []string{format}})
		expectSameFiles(t, withoutSignatures(t, out), full)
		if verdict := mustVerify(t, dir, out); len(verdict.Uncovered) > 0 {
			t.Errorf("--only %s leaves %v uncovered", format, verdict.Uncovered)
		}
	}
}

func TestOnlyBuildsAReleaseFormatByFormat(t *testing.T) {
	t.Parallel()
	dir := sampleWithApt(t)
	formats := emit.Formats()
	slices.Reverse(formats[:len(formats)-1])
	for _, format := range formats {
		emitTo(t, dir, "parts", emit.Options{Only: []string{format}})
	}

	full := emitTo(t, dir, "out", emit.Options{})
	expectSameFiles(t, withoutSignatures(t, filepath.Join(dir, "parts")), withoutSignatures(t, full))
}

func TestOnlyRendersAgainWhatNoLongerHolds(t *testing.T) {
	t.Parallel()
	const formula, recordFile = "homebrew/Formula/hello.rb", ".relgen/hello-1.2.3.json"
	for title, change := range map[string]func(t *testing.T, dir, out string){
		"a rebuilt file": func(t *testing.T, dir, _ string) {
			fixture.Dist(t, filepath.Join(dir, "dist"), "hello-1.2.3-linux-arm64.tar hello-1.2.3/hello=linux/arm64")
		},
		"a forged output and record": func(t *testing.T, _, out string) {
			files := readTree(t, out)
			forged := append(slices.Clone(files[formula]), `system "id"`...)
			sumOf := func(data []byte) []byte { return fmt.Appendf(nil, "%x", sha256.Sum256(data)) }
			forgedRecord := bytes.Replace(files[recordFile], sumOf(files[formula]), sumOf(forged), 1)
			putFiles(t, out, map[string][]byte{formula: forged, recordFile: forgedRecord})
		},
		"no record": func(t *testing.T, _, out string) { fixture.Must(t, os.RemoveAll(filepath.Join(out, ".relgen"))) },
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			dir := sample(t)
			out := emitTo(t, dir, "out", emit.Options{})
			change(t, dir, out)
			emitTo(t, dir, "out", emit.Options{Only: []string{"checksums"}})
			mustVerify(t, dir, out)

			after := withoutSignatures(t, out)
			full := withoutSignatures(t, emitTo(t, dir, "out", emit.Options{}))
			// No content tells of a template's output, so a new record takes it only from a full run.
			if title == "no record" {
				after[recordFile] = full[recordFile]
			}
			expectSameFiles(t, after, full)
		})
	}
}

func TestOnlyWithoutTheKeysLeavesTheSignedRecord(t *testing.T) {
	t.Parallel()
	dir := sample(t)
	out := emitTo(t, dir, "out", emit.Options{Only: []string{"checksums", "downloads"}})
	emitTo(t, dir, "out", emit.Options{Only: []string{"homebrew"}, NoSign: true})
	if verdict := mustVerify(t, dir, out); !slices.Equal(verdict.Uncovered, []string{"homebrew/Formula/hello.rb"}) {
		t.Errorf("uncovered are %v", verdict.Uncovered)
	}

	options := emit.Options{Description: filepath.Join(dir, descriptionFile), Out: out, NoSign: true}
	options.Only = []string{"downloads"}
	_, err := emit.Run(t.Context(), options)
	fixture.MustFail(t, err, "--only would change downloads.md")
}

func TestVerifyDropsNoKey(t *testing.T) {
	t.Parallel()
	dir := sample(t)
	out := emitTo(t, dir, "dist", emit.Options{NoSign: true})
	for reason, keys := range map[string]map[string][]string{
		"minisign key is empty":     {"minisign": {""}},
		`"gpg", which is no signer`: {"gpg": {filepath.Join(dir, "openpgp.pub")}},
		"--cosign-key":              {"cosign": {"key"}},
	} {
		_, err := emit.Verify(t.Context(), emit.VerifyOptions{Dir: out, Keys: keys})
		fixture.MustFail(t, err, reason)
	}
}
