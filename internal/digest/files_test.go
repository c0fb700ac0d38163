package digest

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestFilesEqualPlainHashing(t *testing.T) {
	source := rand.NewChaCha8([32]byte{2})
	random := rand.New(source)
	data := make([]byte, (ringSize+1)*chunkSize+1)
	_, _ = source.Read(data) // it never fails
	var sources []Source
	for _, size := range []int{0, 1, 71, 72, 135, 136, 5000, chunkSize - 1, chunkSize, chunkSize + 1, 2 * chunkSize, len(data)} {
		sources = append(
			sources,
			Source{
				Path: fixture.Write(t, filepath.Join(t.TempDir(), strconv.Itoa(size)), data[:size]),
				Size: int64(size),
			},
		)
	}
	for _, workers := range []int{1, 2, 3, 16} {
		var total, done int64
		tapped := make([][]byte, len(sources))
		for i := range sources {
			s := &sources[i]
			s.Algorithms, total = nil, total+s.Size
			for _, a := range Algorithms {
				if random.IntN(2) == 0 {
					s.Algorithms = append(s.Algorithms, a)
				}
			}
			s.Tap = func(r io.Reader, _ io.ReaderAt) (err error) { // every other one stops early
				tapped[i], err = io.ReadAll(io.LimitReader(r, s.Size>>(i%2)))
				return err
			}
		}
		results, err := Files(t.Context(), sources, workers, func(n int64) { done += n })
		if fixture.Must(t, err); done != total {
			t.Errorf("%d workers: progress ends at %d of %d", workers, done, total)
		}
		for i, s := range sources {
			if fixture.Must(t, results[i].Err); !bytes.Equal(tapped[i], data[:s.Size>>(i%2)]) {
				t.Errorf("%d workers: the tap of %d bytes saw others", workers, s.Size)
			}
			for j, a := range s.Algorithms {
				h := a.New()
				if h.Write(data[:s.Size]); results[i].Sums[j] != hex.EncodeToString(h.Sum(nil)) {
					t.Errorf("%d workers: wrong %s of %d bytes", workers, a.Name, s.Size)
				}
			}
		}
	}
}

func TestOneFailureSparesTheOthers(t *testing.T) {
	path := fixture.Write(t, filepath.Join(t.TempDir(), "file"), make([]byte, 3*chunkSize))
	drain := func(r io.Reader, _ io.ReaderAt) error { _, err := io.Copy(io.Discard, r); return err }
	refuse := func(io.Reader, io.ReaderAt) error { return io.ErrNoProgress }
	results, err := Files(t.Context(), []Source{
		{Path: path, Size: 9 * chunkSize, Algorithms: Algorithms, Tap: drain},
		{Path: path, Size: 3 * chunkSize, Algorithms: Algorithms, Tap: refuse},
		{Path: path, Size: chunkSize, Algorithms: Algorithms, Tap: drain},
	}, 1, func(int64) {})
	fixture.Must(t, err)
	for i, want := range []error{io.ErrUnexpectedEOF, io.ErrNoProgress, nil} {
		if !errors.Is(results[i].Err, want) || (results[i].Sums == nil) != (want != nil) {
			t.Errorf("source %d: %+v, want %v", i, results[i], want)
		}
	}
}
