//go:build unix

package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"hash"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/cloudflare/circl/simd/keccakf1600"
	"github.com/klauspost/compress/gzip"

	"github.com/relgen/relgen/internal/lzma"
)

// best returns the highest rate, in MiB/s, of work that takes in the given bytes.
func best(bytes int, work func()) (rate float64) {
	const fewestTries = 8

	end := time.Now().Add(4 * time.Second)
	for try := 0; try < fewestTries || time.Now().Before(end); try++ {
		start := time.Now()
		work()
		rate = max(rate, float64(bytes)/mebibyte/time.Since(start).Seconds())
	}
	return rate
}

func scalarRate(h hash.Hash) float64 {
	data := make([]byte, 256<<10)
	return best(len(data), func() { h.Write(data) })
}

// laneRate counts only the permutation in four lanes, as if data came for free.
func laneRate(h hash.Hash) float64 {
	const permutations = 1000
	var state keccakf1600.StateX4
	state.Initialize(false)

	return best(4*permutations*h.BlockSize(), func() {
		for range permutations {
			state.Permute()
		}
	})
}

// rates are in MiB/s of plain data on one core, by the codec's name.
type rates map[string]float64

// The codecs, as the rows' loads name them.
const (
	sha256Rate    = "SHA-256"
	sha512Rate    = "SHA-512"
	sha3Short     = "SHA3-256"
	sha3Long      = "SHA3-512"
	sha3ShortFour = "SHA3-256 in four lanes"
	sha3LongFour  = "SHA3-512 in four lanes"
	inflating     = "inflate"
	deflating     = "deflate"
	packingLZMA   = "LZMA2"
)

// measureRates also returns what deflate leaves of the machine code.
func measureRates() (r rates, packedShare float64, err error) {
	code, err := newMachineCode()
	if err != nil {
		return nil, 0, err
	}

	data := make([]byte, programSize)
	if _, err := io.ReadFull(code, data); err != nil {
		return nil, 0, err
	}

	// SHA-256 comes before the lanes, which may leave it slow.
	r = rates{sha256Rate: scalarRate(sha256.New()), sha512Rate: scalarRate(sha512.New())}
	r[sha3Short] = scalarRate(sha3.New256())
	r[sha3Long] = scalarRate(sha3.New512())

	var packed bytes.Buffer
	r[deflating] = best(len(data), func() {
		packed.Reset()
		w := gzip.NewWriter(&packed)
		_, failed := w.Write(data)
		err = cmp.Or(err, failed, w.Close())
	})
	r[inflating] = best(len(data), func() {
		plain, failed := gzip.NewReader(bytes.NewReader(packed.Bytes()))
		if failed == nil {
			_, failed = io.Copy(io.Discard, plain)
		}

		err = cmp.Or(err, failed)
	})

	var encoder lzma.Encoder
	r[packingLZMA] = best(len(data), func() {
		for segment := range slices.Chunk(data, lzma.SegmentSize) {
			encoder.Append(nil, segment)
		}
	})

	r[sha3ShortFour] = max(r[sha3Short], laneRate(sha3.New256()))
	r[sha3LongFour] = max(r[sha3Long], laneRate(sha3.New512()))

	return r, float64(packed.Len()) / float64(len(data)), err
}

// load is the data that must pass through each codec.
type load struct {
	size          float64  // in MiB
	plain, packed []string // the codecs for the data, and for its deflated form
	isOneStream   bool     // each codec is bound to one core
}

// limit spreads the load over all cores, as if nothing else took time.
func (l load) limit(r rates, packedShare float64) float64 {
	var total, longest float64
	for _, codec := range l.plain {
		total += l.size / r[codec]
		longest = max(longest, l.size/r[codec])
	}

	for _, codec := range l.packed {
		total += l.size * packedShare / r[codec]
	}

	spread := total / float64(runtime.GOMAXPROCS(0))
	if l.isOneStream {
		return max(spread, longest)
	}

	return spread
}
