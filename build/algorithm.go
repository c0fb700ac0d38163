package build

import (
	"io"

	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/internal/digest"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// Algorithm is a hash function, by its name in descriptions: sha256, sha512,
// sha3-256, sha3-512, sha384, blake2b, blake3, sha1 or md5. Methods and
// functions panic on any other value; [Algorithm.UnmarshalText] checks one.
type Algorithm string

// Algorithms lists the supported hash functions.
func Algorithms() []Algorithm {
	var all []Algorithm
	for _, a := range digest.Algorithms {
		all = append(all, Algorithm(a.Name))
	}
	return all
}

// UnmarshalText takes any letter case and common spelling.
func (a *Algorithm) UnmarshalText(data []byte) error {
	if known, ok := digest.Find(string(data)); ok {
		*a = Algorithm(known.Name)
		return nil
	}
	names, _ := a.Spellings()

	return finding.BadValue.New("unknown algorithm %q", data).WithHint("%s", text.SpellingHint(string(data), names))
}

// Spellings returns the algorithms' names and their other spellings.
func (Algorithm) Spellings() (values, others []string) {
	for _, a := range digest.Algorithms {
		values = append(values, a.Name)
		others = append(others, a.Spellings...)
	}
	return values, others
}

// Title is the name in file names and prose, such as SHA-256.
func (a Algorithm) Title() string { return a.details().Title }

// Size is the length of a digest in bytes.
func (a Algorithm) Size() int { return a.details().New().Size() }

func (a Algorithm) details() digest.Algorithm { return digest.Named(string(a)) }

func details(algorithms []Algorithm) []digest.Algorithm {
	all := make([]digest.Algorithm, len(algorithms))
	for i, a := range algorithms {
		all[i] = a.details()
	}
	return all
}

func byAlgorithm(algorithms []Algorithm, sums []string) map[Algorithm]string {
	all := make(map[Algorithm]string, len(sums))
	for i, sum := range sums {
		all[algorithms[i]] = sum
	}
	return all
}

// Hash reads r to its end and returns its digests in hexadecimal.
func Hash(r io.Reader, algorithms ...Algorithm) (map[Algorithm]string, error) {
	h := digest.NewHasher(details(algorithms))
	_, err := io.Copy(h, r)
	return byAlgorithm(algorithms, h.Sums()), err
}

// IsHashFile reports whether a name is that of a list of digests, such as
// SHA256SUMS or checksums.txt, and which algorithm it states, if any.
func IsHashFile(name string) (stated Algorithm, ok bool) {
	algorithm, ok := dist.IsHashFile(name)
	return Algorithm(algorithm), ok
}
