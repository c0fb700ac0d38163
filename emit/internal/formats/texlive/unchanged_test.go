package texlive

import (
	"cmp"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/testdata/fixture"
)

// Format version 1 compressed every container by the library. Such a package is unchanged, with or without its file.
func TestContainersOfAnotherEncoderAreKept(t *testing.T) {
	data := make([]byte, largeContainer)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data[:1000])

	out := t.TempDir()
	r := &rendering{Section: &Section{Name: "a"}}
	r.in = format.Input{Release: &build.Release{Out: out, Date: "2026-01-02"}}
	r.Store = repack.NewStore(out, 0, nil)

	newPack := func(content []byte) *newPackage {
		p := &newPackage{object: &object{Name: "a", Category: "Package", Revision: 7}}
		p.add(repack.File{Path: "tex/a", Content: repack.Text(content)})

		return p
	}

	old := newPack(data)
	container, err := r.compressByLibrary(t.Context(), old.tar(runContainer))
	fixture.Must(t, err)

	old.ContainerSize = container.Size
	old.ContainerChecksum = checksum(t.Context(), container.Scratch())
	r.old = database{old.object}

	changed := append([]byte{^data[0]}, data[1:]...)
	for _, state := range []string{"absent", "there"} {
		same, other := newPack(data), newPack(changed)
		fixture.Must(t, cmp.Or(r.revise(t.Context(), same), r.revise(t.Context(), other)))

		if same.stanza() != old.stanza() ||
			checksum(t.Context(), same.archives[runContainer]) != old.ContainerChecksum {
			t.Errorf("with the container %s, the package becomes\n%s", state, same.stanza())
		}

		if other.Revision != 20260102 {
			t.Errorf("with the container %s, a changed package has revision %d", state, other.Revision)
		}

		fixture.Write(t, filepath.Join(out, name, "archive/a.tar.xz"), fixture.Read(t, container.Scratch()))
	}
}
