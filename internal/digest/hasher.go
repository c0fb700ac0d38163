package digest

import (
	"crypto/sha3"
	"encoding/hex"
	"hash"

	"github.com/relgen/relgen/internal/keccak"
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

// Write never fails.
func (h *Hasher) Write(p []byte) (int, error) {
	keccak.Absorb(h.writeSome(p))

	return len(p), nil
}

// writeSome leaves the writes to SHA-3 to the caller.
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
