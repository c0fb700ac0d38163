package repack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

// randomFiles have sizes around the edges of a chunk, and text that compresses.
func randomFiles(random *rand.Rand) []File {
	var files []File
	sizes := []int{0, 511, sharedSize - 1, sharedSize, sharedInXZ - 1, sharedInXZ, 100, 2*chunkSize + random.IntN(chunkSize), 512}
	for range 80 { // these fill several batches
		sizes = append(sizes, random.IntN(sharedSize))
	}

	for i, size := range sizes {
		data := make([]byte, size)
		for j := range data {
			data[j] = "ab\x00c"[random.IntN(4)]
		}

		files = append(files, File{Path: strings.Repeat("é", 30*(i%7)) + fmt.Sprint(i), Content: Text(data)})
	}

	random.Shuffle(len(files), reflect.Swapper(files))

	return files
}

func TestXZReadsTheStream(t *testing.T) {
	fixture.Need(t, "xz")

	own, err := os.Executable()
	fixture.Must(t, err)

	program, err := Whole(own)
	fixture.Must(t, err)

	parts := Tar(append(randomFiles(rand.New(rand.NewPCG(2, 7))), File{Path: "program", Content: program}))

	var want bytes.Buffer
	fixture.Must(t, CopyAll(t.Context(), &want, parts))

	sizes := map[int64]bool{}
	for _, jobs := range []int{1, 5} {
		packed, err := NewStore(t.TempDir(), jobs, nil).XZ(t.Context(), parts)
		fixture.Must(t, err)

		sizes[packed.Size] = true
		got := fixture.Run(t, "", nil, "xz", "-dc", packed.Scratch())
		if !bytes.Equal(got, want.Bytes()) ||
			len(sizes) > 1 {
			t.Errorf("with %d jobs, the content or the size differs", jobs)
		}
	}
}

func TestArchivesHoldTheirFilesWhateverTheJobs(t *testing.T) {
	files := randomFiles(rand.New(rand.NewPCG(1, 7)))

	var first []byte
	for _, jobs := range []int{1, 5} {
		store := NewStore(t.TempDir(), jobs, nil)
		tgz, err := store.TarGz(t.Context(), files)
		fixture.Must(t, err)

		wheel, err := store.Zip(t.Context(), files)
		fixture.Must(t, err)

		sums, err := store.SHA256(t.Context(), files)
		fixture.Must(t, err)
		for i, f := range files {
			if sums[i] != sha256.Sum256([]byte(f.text)) {
				t.Errorf("%s has another SHA-256", f.Path)
			}
		}

		both := append(fixture.Read(t, tgz.Scratch()), fixture.Read(t, wheel.Scratch())...)
		if first != nil && !bytes.Equal(both, first) {
			t.Error("the bytes depend on the jobs")
		}

		first = both
		plain, err := gzip.NewReader(bytes.NewReader(both[:tgz.Size]))
		fixture.Must(t, err)

		zipped, err := zip.NewReader(bytes.NewReader(both[tgz.Size:]), wheel.Size)
		fixture.Must(t, err)

		members := tar.NewReader(plain)
		for _, f := range files {
			header, err := members.Next()
			fixture.Must(t, err)

			inTar, errTar := io.ReadAll(members)
			inZip, errZip := fs.ReadFile(zipped, f.Path)
			if errTar != nil || errZip != nil || header.Name != f.Path || string(inTar) != f.text ||
				string(inZip) != f.text {
				t.Errorf("%s, of %d bytes, differs: %v, %v", f.Path, f.Size, errTar, errZip)
			}
		}

		_, err = io.Copy(io.Discard, plain) // this checks the CRC
		fixture.Must(t, err)
	}
}
