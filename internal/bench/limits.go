//go:build unix

package main

import (
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"fmt"
	"hash"
	"runtime"
	"time"

	"github.com/cloudflare/circl/simd/keccakf1600"
	legacy "golang.org/x/crypto/sha3"
)

// best returns the highest rate, in MiB/s, of work that takes in the given bytes.
func best(bytes int, work func()) (rate float64) {
	for range 200 {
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

func (b *bench) limits() error {
	sha2 := []float64{scalarRate(sha256.New()), scalarRate(sha512.New())}
	scalar := []float64{
		max(scalarRate(sha3.New256()), scalarRate(legacy.NewLegacyKeccak256())),
		max(scalarRate(sha3.New512()), scalarRate(legacy.NewLegacyKeccak512())),
	}

	vector := []float64{max(scalar[0], laneRate(sha3.New256())), max(scalar[1], laneRate(sha3.New512()))}
	fmt.Printf("\nin memory, per core, in MiB/s: SHA-256 %.0f, SHA-512 %.0f, SHA3-256 %.0f (%.0f in four lanes), SHA3-512 %.0f (%.0f)\n",
		sha2[0], sha2[1], scalar[0], vector[0], scalar[1], vector[1])
	for _, c := range []struct {
		work  string
		rates []float64
		chain float64 // the rate of a stream that no second core can help with
	}{
		{manyFour, []float64{sha2[0], sha2[1], vector[0], vector[1]}, 8 * scalar[1]},
		{manySHA256, sha2[:1], 8 * sha2[0]},
		{oneFour, []float64{sha2[0], sha2[1], scalar[0], scalar[1]}, scalar[1]},
	} {
		limit := 0.0
		for _, rate := range c.rates {
			limit += 1024 / rate / float64(runtime.GOMAXPROCS(0))
		}
		limit = max(limit, 1024/c.chain)
		fmt.Printf("%-48s the limit is %.2fs; relgen reaches %.0f%% of it\n", c.work, limit, 100*limit/b.hashing[c.work].seconds)
	}

	return nil
}
