package keccak

import (
	"crypto/sha3"
	"encoding"
	"hash"
	"sync"
	"time"

	legacy "golang.org/x/crypto/sha3"
)

// The standard library's permutation is unrolled in full. On some processors
// the looped one behind the legacy Keccak hashes is a quarter faster. Those
// differ from SHA-3 only in the final padding, and encode their state alike.
const (
	loopedMagic = "sha\x0b"
	// Only long writes repay the trial of which is faster.
	trialSize = 64 << 10
)

var loopedByRate = map[int]func() hash.Hash{136: legacy.NewLegacyKeccak256, 72: legacy.NewLegacyKeccak512}

var loopedIsFaster = sync.OnceValue(func() bool {
	w := Write{sha3.New512(), make([]byte, trialSize)}
	unrolled := time.Hour
	looped := time.Hour
	for range 4 {
		start := time.Now()
		w.scalar()
		between := time.Now()
		w.looped()
		unrolled = min(unrolled, between.Sub(start))
		looped = min(looped, time.Since(between))
	}

	return looped < unrolled
})

// single absorbs a write that has no company in the lanes.
func (w Write) single() {
	if len(w.Data) < trialSize || !loopedIsFaster() || !w.looped() {
		w.scalar()
	}
}

// looped reports whether it could absorb the write. If not, it changed nothing.
func (w Write) looped() bool {
	newHash := loopedByRate[w.Hash.BlockSize()]
	state, err := w.Hash.MarshalBinary()
	if newHash == nil || err != nil || !isState(state) {
		return false
	}

	h, ok := newHash().(interface {
		hash.Hash
		encoding.BinaryAppender
		encoding.BinaryUnmarshaler
	})

	copy(state, loopedMagic)
	if !ok || h.UnmarshalBinary(state) != nil {
		return false
	}

	h.Write(w.Data)
	state, err = h.AppendBinary(state[:0])
	copy(state, magic)

	return err == nil && w.Hash.UnmarshalBinary(state) == nil
}
