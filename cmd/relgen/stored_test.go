package main

import (
	"bytes"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/testdata/fixture"
)

// storedRelease copies the signed release that format version 1 wrote.
func storedRelease(t *testing.T) (dir, out string) {
	t.Helper()
	dir = t.TempDir()
	fixture.Must(t, os.CopyFS(dir, os.DirFS("../../testdata/released/format-1")))

	return dir, filepath.Join(dir, "dist")
}

func mustVerify(t *testing.T, dir, out string) *emit.Verdict {
	t.Helper()
	verdict, err := verifySample(t.Context(), dir, out)
	fixture.Must(t, err)
	if !verdict.OK {
		t.Fatalf("the release does not verify: %+v", verdict.Failures)
	}

	return verdict
}

// replaceKeys gives a release new keys, since no secret key is stored.
func replaceKeys(t *testing.T, dir string) {
	t.Helper()
	for _, kind := range generators() {
		fixture.Must(t, os.RemoveAll(filepath.Join(dir, kind.Name+".pub")))
	}
	makeKeys(t, dir)
}

var packageRevision = regexp.MustCompile(`(?m)^name (\S+)\ncategory \S+\nrevision (\d+)$`)

var settingsStanza = regexp.MustCompile(`name 00texlive.installation\n(.+\n)+\n`)

func revisions(t *testing.T, out string) map[string]int {
	t.Helper()
	database := fixture.Read(t, filepath.Join(out, "texlive/tlpkg/texlive.tlpdb"))

	all := map[string]int{}
	for _, match := range packageRevision.FindAllStringSubmatch(string(database), -1) {
		revision, err := strconv.Atoi(match[2])
		fixture.Must(t, err)
		all[match[1]] = revision
	}

	return all
}

func TestStoredReleaseVerifies(t *testing.T) {
	t.Parallel()
	dir, out := storedRelease(t)

	verdict := mustVerify(t, dir, out)
	if verdict.Signatures != 16 || len(verdict.Manifests) != 14 {
		t.Errorf("%d signatures of %d manifests, want 16 of 14", verdict.Signatures, len(verdict.Manifests))
	}
}

func TestEmitOverStoredRelease(t *testing.T) {
	t.Parallel()
	dir, out := storedRelease(t)
	stored := readTree(t, out)
	before := revisions(t, out)
	replaceKeys(t, dir)

	emitTo(t, dir, "dist", emit.Options{})
	// With an earlier date, only the stored database keeps the revisions up.
	emitTo(t, dir, "dist", emit.Options{Date: "2020-01-02", Only: []string{"texlive"}})
	mustVerify(t, dir, out)

	after := revisions(t, out)
	if before["hello"] == 0 {
		t.Fatalf("the stored database has no revision for hello: %v", before)
	}
	for name, revision := range before {
		if after[name] < revision {
			t.Errorf("the revision of %s fell from %d to %d", name, revision, after[name])
		}
	}

	// The database gains the stanza that tlmgr missed, and keeps all the others.
	const database = "texlive/tlpkg/texlive.tlpdb"
	emitted := readTree(t, out)
	if !bytes.Equal(settingsStanza.ReplaceAll(emitted[database], nil), stored[database]) {
		t.Errorf("the packages have changed:\n%s", emitted[database])
	}

	for name, data := range stored {
		now, kept := emitted[name]
		namesKey := path.Ext(name) == ".asc" || path.Ext(name) == ".minisig" || name == "downloads.md"
		if !kept || !namesKey && !strings.Contains(name, "tlpdb") && !bytes.Equal(now, data) {
			t.Errorf("%s is gone or has changed", name)
		}
	}
}
