package verify

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestOnlySomeHeadsAreKept(t *testing.T) {
	dir := t.TempDir()
	content := bytes.Repeat([]byte("a"), disk.HeadSize)
	for i := range maxKeptHeads/disk.HeadSize + 1 {
		fixture.Write(t, filepath.Join(dir, fmt.Sprint(i)), content)
	}

	v, err := Open(Options{Dir: dir})
	fixture.Must(t, err)

	kept := 0
	for _, f := range v.byPath {
		first, second := f.Head(), f.Head()
		if !bytes.Equal(first, content) || !bytes.Equal(second, content) {
			t.Fatalf("%s has another head", f.Name)
		}
		kept += cap(f.head)
	}

	if kept == 0 || kept > maxKeptHeads {
		t.Errorf("%d bytes are kept", kept)
	}
}
