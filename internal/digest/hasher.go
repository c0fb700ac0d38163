package digest

import (
	"crypto/sha3"
	"encoding/hex"
	"hash"

	"github.com/relgen/relgen/internal/digest/keccak"
)

// Hasher hashes one stream with several algorithms.
type Hasher struct{ hashes []hash.Hash }

// NewHasher returns a Hasher for the algorithms.
func NewHasher(algorithms []Algorithm) *Hasher {
	h := &Hasher{}
	for _, a := range algorithms {
		h.hashes = append(h.hashes, a.New())
	}
	return h
}

// Write hashes p. It never fails.
func (h *Hasher) Write(p []byte) (int, error) {
	keccak.Absorb(h.writeSome(p))

	return len(p), nil
}

// writeSome writes to all hashes but SHA-3, and returns those writes for the
// caller to do together.
func (h *Hasher) writeSome(p []byte) (rest []keccak.Write) {
	for _, each := range h.hashes {
		if s, ok := each.(*sha3.SHA3); ok {
			rest = append(rest, keccak.Write{Hash: s, Data: p})
		} else {
			each.Write(p)
		}
	}

	return rest
}

// Sums returns the digests in hexadecimal, in the order of the algorithms.
func (h *Hasher) Sums() []string {
	sums := make([]string, len(h.hashes))
	for i, each := range h.hashes {
		sums[i] = hex.EncodeToString(each.Sum(nil))
	}
	return sums
}
