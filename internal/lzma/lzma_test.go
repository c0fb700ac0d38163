package lzma

import (
	"bytes"
	"cmp"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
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

// An encoder that only stores would pass the round trips, so this one is held to the library's size.
func TestCompressesAsWellAsTheLibrary(t *testing.T) {
	program, err := os.Executable()
	fixture.Must(t, err)
	data := fixture.Read(t, program)[:1<<20]
	ours := len(new(Encoder).Append(nil, data))
	if theirs := len(compressByLibrary(t, data)); ours > theirs || ours > len(data)/2 {
		t.Errorf("%d bytes become %d, and with the library %d", len(data), ours, theirs)
	}
}

func compressByLibrary(t testing.TB, segment []byte) []byte {
	var out bytes.Buffer
	w, err := library.Writer2Config{DictCap: SegmentSize}.NewWriter2(&out)
	fixture.Must(t, err)
	_, err = w.Write(segment)
	fixture.Must(t, cmp.Or(err, w.Close()))
	return out.Bytes()
}

// BenchmarkEncoders compresses the Go compiler, segment by segment, with this encoder and the library's.
func BenchmarkEncoders(b *testing.B) {
	tools := strings.TrimSpace(string(fixture.Run(b, "", nil, "go", "env", "GOTOOLDIR")))
	data := fixture.Read(b, filepath.Join(tools, "compile"))
	var own Encoder
	for name, compress := range map[string]func([]byte) []byte{
		"own":     func(segment []byte) []byte { return own.Append(nil, segment) },
		"library": func(segment []byte) []byte { return compressByLibrary(b, segment) },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			size := 0
			for b.Loop() {
				size = 0
				for segment := range slices.Chunk(data, SegmentSize) {
					size += len(compress(segment))
				}
			}
			b.ReportMetric(float64(size), "bytes")
		})
	}
}
