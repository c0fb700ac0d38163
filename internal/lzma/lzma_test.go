package lzma

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	library "github.com/ulikunitz/xz/lzma"

	"github.com/relgen/relgen/testdata/fixture"
)

func roundTrip(t *testing.T, e *Encoder, segments ...[]byte) {
	t.Helper()

	var chunks []byte
	for _, segment := range segments {
		chunks = e.Append(chunks, segment)
	}

	reader, err := library.Reader2Config{DictCap: SegmentSize}.NewReader2(bytes.NewReader(append(chunks, 0)))
	fixture.Must(t, err)

	got, err := io.ReadAll(reader)
	if want := slices.Concat(segments...); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%d bytes come back as %d: %v", len(want), len(got), err)
	}
}

// mixture has noise, runs, and repeats of all lengths from near and far.
func mixture(random *rand.Rand, size int) (data []byte) {
	for len(data) < size {
		length := 1 + random.IntN(1<<random.IntN(18))
		distance := 1 + random.IntN(1<<random.IntN(23))
		alphabet := 1 << random.IntN(9)

		for range length {
			if distance <= len(data) && random.IntN(40) > 0 {
				data = append(data, data[len(data)-distance])
			} else {
				data = append(data, byte(random.IntN(alphabet)))
			}
		}
	}

	return data[:size]
}

func TestAnotherDecoderGetsTheData(t *testing.T) {
	var e Encoder

	random := rand.New(rand.NewPCG(5, 6))
	for range 40 {
		roundTrip(t, &e, mixture(random, random.IntN(1<<random.IntN(19))), mixture(random, random.IntN(9)))
	}

	noise := make([]byte, 200_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	roundTrip(t, &e, slices.Concat(noise, noise, make([]byte, 3<<20)), noise, mixture(random, SegmentSize))
}

func FuzzRoundTrip(f *testing.F) {
	var e Encoder

	f.Add([]byte("abcabcabcabd, abcabd"), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, times uint8) {
		repeated := bytes.Repeat(data, int(times))
		roundTrip(t, &e, repeated[:min(len(repeated), SegmentSize)], data[:min(len(data), SegmentSize)])
	})
}
