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

	"github.com/relgen/relgen/internal/text"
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
	{Name: "sha256", Title: "SHA-256", Spellings: []string{"sha2-256", "sha256sum"}, New: sha256.New, cost: 2},
	{Name: "sha512", Title: "SHA-512", Spellings: []string{"sha2-512", "sha512sum"}, New: sha512.New, cost: 5},
	{Name: "sha3-256", Title: "SHA3-256", New: func() hash.Hash { return withOwnCacheLines(sha3.New256()) }, cost: 9},
	{Name: "sha3-512", Title: "SHA3-512", New: func() hash.Hash { return withOwnCacheLines(sha3.New512()) }, cost: 17},
	{Name: "sha384", Title: "SHA-384", Spellings: []string{"sha2-384", "sha384sum"}, New: sha512.New384, cost: 5},
	{
		Name:      "blake2b",
		Title:     "BLAKE2b",
		Spellings: []string{"blake2b-512", "blake2", "b2", "b2sum"},
		New:       newBLAKE2b,
		cost:      4,
	},
	{
		Name:      "blake3",
		Title:     "BLAKE3",
		Spellings: []string{"blake3-256", "b3", "b3sum"},
		New:       func() hash.Hash { return blake3.New() },
		cost:      1,
	},
	{Name: "sha1", Title: "SHA-1", Spellings: []string{"sha1sum"}, New: sha1.New, cost: 2},
	{Name: "md5", Title: "MD5", Spellings: []string{"md5sum"}, New: md5.New, cost: 4},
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
	isWord := func(name string) bool { return text.Fold(name) == text.Fold(word) }
	for _, known := range Algorithms {
		if isWord(known.Name) || slices.ContainsFunc(known.Spellings, isWord) {
			return known, true
		}
	}
	return Algorithm{}, false
}
