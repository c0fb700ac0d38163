package archive

import (
	"bytes"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// unpackXZ returns the content of a compressed file.
func unpackXZ(t *testing.T, packed []byte, workers int) (content []byte, err error) {
	in := Input{
		Stream:  bytes.NewReader(packed),
		At:      bytes.NewReader(packed),
		Size:    int64(len(packed)),
		Packing: "xz",
		Workers: workers,
	}
	err = Walk(t.Context(), in, func(_ Member, member io.Reader) (err error) {
		content, err = io.ReadAll(member)

		return err
	})

	return content, err
}

func TestXZBlocksReadAsOneStreamDoes(t *testing.T) {
	fixture.Need(t, "xz")

	random := rand.New(rand.NewPCG(3, 5))
	plain := make([]byte, 5*pieceSize)
	for i := range plain {
		plain[i] = "abc\n"[random.IntN(4)]
	}
	file := fixture.Write(t, filepath.Join(t.TempDir(), "plain"), plain)

	for _, options := range []string{
		"-T2 --block-size=256KiB",
		"-T1 --block-size=300000 --check=sha256",
		"--block-size=9999 --check=none --x86 --lzma2=preset=0",
	} {
		packed := fixture.Run(t, "", nil, "xz", append(strings.Fields("-0 -c "+options), file)...)
		if index, isSound := readXZIndex(bytes.NewReader(packed), int64(len(packed))); !isSound || len(index.blocks) < 5 {
			t.Fatalf("%s: the index has %d blocks, and is sound: %t", options, len(index.blocks), isSound)
		}

		// Several streams, and padding, are left to the library.
		for copies, whole := range map[int][]byte{1: packed, 2: slices.Concat(packed, packed, make([]byte, 4))} {
			if got, err := unpackXZ(t, whole, 3); err != nil || !bytes.Equal(got, bytes.Repeat(plain, copies)) {
				t.Errorf("%s: the content of %d streams differs: %v", options, copies, err)
			}
		}
	}

	if !spare.TryAcquire(spareMemory) {
		t.Fatal("memory was not given back")
	}
	spare.Release(spareMemory)
}

func TestNoDamageToXZBlocksPasses(t *testing.T) {
	fixture.Need(t, "xz")

	file := fixture.Write(t, filepath.Join(t.TempDir(), "plain"), bytes.Repeat([]byte("Hello, world\n"), 100))
	packed := fixture.Run(t, "", nil, "xz", "-0", "-c", "--block-size=400", file)
	for i := range packed {
		damaged := slices.Clone(packed)
		damaged[i] ^= 1

		_, alone := unpackXZ(t, damaged, 1)
		_, together := unpackXZ(t, damaged, 2)
		if _, cut := unpackXZ(t, packed[:i], 2); (alone == nil) != (together == nil) || cut == nil {
			t.Errorf("at byte %d: one worker says %v, and two %v; a cut there gives %v", i, alone, together, cut)
		}
	}
}
