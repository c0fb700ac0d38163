package write

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestFailureAtTheLastRenameUndoesAll(t *testing.T) {
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	for _, name := range []string{"a", "a.asc"} {
		fixture.Write(t, in(name), []byte("old"))
	}
	folder, err := Open(t.Context(), dir, nil)
	fixture.Must(t, err)
	fresh := []byte("new")
	// The last file fails only once the one before it stands where it needs a folder.
	err = folder.Apply(
		t.Context(),
		[]File{{Path: in("a"), Data: fresh, Signatures: []string{in("a.asc")}}, {Path: in("new/b"), Data: fresh}},
		[]File{{Path: in("a.asc"), Data: fresh}, {Path: in("new/b/c"), Data: fresh}},
		nil,
	)
	if folder.Close(); err == nil || !strings.Contains(err.Error(), "cannot be written") {
		t.Fatalf("got %v", err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != 2 ||
		string(fixture.Read(t, in("a")))+string(fixture.Read(t, in("a.asc"))) != "oldold" {
		t.Errorf("the folder holds %v, %v", entries, err)
	}
}
