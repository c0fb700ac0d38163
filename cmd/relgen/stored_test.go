package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/testdata/fixture"
)

// storedRelease is a signed release that a released version of relgen wrote.
type storedRelease struct {
	folder                string // under testdata/released
	signatures, manifests int
}

var storedReleases = []storedRelease{
	{folder: "format-1", signatures: 16, manifests: 14},
	{folder: "format-1-a0521fe", signatures: 24, manifests: 24},
	withRecord,
}

// withRecord is the first that has a record, and so the first that can be published.
var withRecord = storedRelease{folder: "format-1-d238433", signatures: 28, manifests: 30}

// copy returns a new project folder with the release, and its output folder.
func (s storedRelease) copy(t *testing.T) (dir, out string) {
	t.Helper()
	dir = t.TempDir()
	fixture.Must(t, os.CopyFS(dir, os.DirFS(filepath.Join(released, s.folder))))
	return dir, filepath.Join(dir, "dist")
}

func eachStoredRelease(t *testing.T, test func(*testing.T, storedRelease)) {
	t.Parallel()
	for _, stored := range storedReleases {
		t.Run(stored.folder, func(t *testing.T) {
			t.Parallel()
			test(t, stored)
		})
	}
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
	if cosignKey := filepath.Join(dir, "cosign.pub"); exists(cosignKey) {
		fixture.Need(t, "cosign")
		fixture.Must(t, os.Remove(cosignKey))
		fixture.Run(t, dir, cosignPassword, "cosign", "generate-key-pair")
	}
}

var cosignPassword = []string{"COSIGN_PASSWORD=word"}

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

// hasImproved matches the outputs that a later relgen writes better, and the lists of their hashes.
var hasImproved = regexp.MustCompile(`^(install\.(sh|ps1)|npm/|scoop/|winget/.*locale|.*-SHA-\d+\.txt)`).MatchString

// dependsOnKey reports whether an output changes with the keys: a signature, one that shows a key, or the
// record, which has the hashes of those.
func dependsOnKey(name string) bool {
	showsKey := slices.Contains([]string{"InRelease", "downloads.md", "hello.sources"}, name)

	return isSignature(name) || showsKey || record.IsRecord(name)
}

func TestStoredReleasesVerify(t *testing.T) {
	eachStoredRelease(t, func(t *testing.T, stored storedRelease) {
		dir, out := stored.copy(t)
		verdict := mustVerify(t, dir, out)
		if verdict.Signatures != stored.signatures || len(verdict.Manifests) != stored.manifests {
			t.Errorf("%d signatures of %d manifests, want %+v", verdict.Signatures, len(verdict.Manifests), stored)
		}
	})
}

func TestEmitOverStoredReleases(t *testing.T) { eachStoredRelease(t, emitOverStoredRelease) }

func emitOverStoredRelease(t *testing.T, release storedRelease) {
	dir, out := release.copy(t)
	stored := readTree(t, out)
	before := revisions(t, out)
	replaceKeys(t, dir)

	fixture.Run(t, dir, cosignPassword, "relgen", "emit")
	// With an earlier date, only the stored database keeps the revisions up.
	fixture.Run(t, dir, cosignPassword, "relgen", "emit", "--date=2020-01-02", "--only=texlive")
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

	// The oldest database gains the stanza that tlmgr missed. All other stanzas stay as they are.
	const database = "texlive/tlpkg/texlive.tlpdb"
	emitted := readTree(t, out)
	if !bytes.Equal(settingsStanza.ReplaceAll(emitted[database], nil), settingsStanza.ReplaceAll(stored[database], nil)) {
		t.Errorf("the packages have changed:\n%s", emitted[database])
	}

	for name, data := range stored {
		now, kept := emitted[name]
		mayChange := dependsOnKey(name) || hasImproved(name) || strings.Contains(name, "tlpdb")
		if !kept || (!mayChange && !bytes.Equal(now, data)) {
			t.Errorf("%s is gone or has changed", name)
		}
	}
}
