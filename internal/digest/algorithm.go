// Package digest hashes streams and files with several algorithms at once.
//
// Start at [Files], which hashes many files, and at [Hasher] for one stream.
package digest

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"fmt"
	"hash"
	"slices"

	"github.com/zeebo/blake3"
	"golang.org/x/crypto/blake2b"

	"github.com/relgen/relgen/internal/spelling"
)

// Algorithm describes one hash function.
type Algorithm struct {
	Name      string   // as in descriptions
	Title     string   // as in file names
	Spellings []string // further names, apart from case and separators
	New       func() hash.Hash
	cost      int64 // rough time per byte, which decides what is hashed first
}

// Algorithms lists every supported hash function.
var Algorithms = []Algorithm{
	{"sha256", "SHA-256", []string{"sha2-256", "sha256sum"}, sha256.New, 2},
	{"sha512", "SHA-512", []string{"sha2-512", "sha512sum"}, sha512.New, 5},
	{"sha3-256", "SHA3-256", nil, func() hash.Hash { return withOwnCacheLines(sha3.New256()) }, 9},
	{"sha3-512", "SHA3-512", nil, func() hash.Hash { return withOwnCacheLines(sha3.New512()) }, 17},
	{"sha384", "SHA-384", []string{"sha2-384", "sha384sum"}, sha512.New384, 5},
	{"blake2b", "BLAKE2b", []string{"blake2b-512", "blake2", "b2", "b2sum"}, newBLAKE2b, 4},
	{"blake3", "BLAKE3", []string{"blake3-256", "b3", "b3sum"}, func() hash.Hash { return blake3.New() }, 1},
	{"sha1", "SHA-1", []string{"sha1sum"}, sha1.New, 2},
	{"md5", "MD5", []string{"md5sum"}, md5.New, 4},
}

// Named returns the algorithm of a name, and panics if there is none.
func Named(name string) Algorithm {
	i := slices.IndexFunc(Algorithms, func(known Algorithm) bool { return known.Name == name })
	if i < 0 {
		panic(fmt.Sprintf("build: unknown algorithm %q", name))
	}

	return Algorithms[i]
}

// withOwnCacheLines gives a hash cache lines of its own. SHA-3 works on its state in place,
// so two neighbours on different cores run at half their speed.
func withOwnCacheLines(h *sha3.SHA3) hash.Hash {
	padded := &struct {
		_ [128]byte
		h sha3.SHA3
		_ [128]byte
	}{h: *h}
	return &padded.h
}

func newBLAKE2b() hash.Hash {
	h, _ := blake2b.New512(nil) // only a key can be wrong
	return h
}

// Find returns the algorithm that a word is a spelling of, in any letter case.
func Find(word string) (Algorithm, bool) {
	isWord := func(name string) bool { return spelling.Fold(name) == spelling.Fold(word) }
	for _, known := range Algorithms {
		if isWord(known.Name) || slices.ContainsFunc(known.Spellings, isWord) {
			return known, true
		}
	}
	return Algorithm{}, false
}
