package keccak

import (
	"bytes"
	"crypto/sha3"
	"math/rand/v2"
	"testing"
)

// Each round mixes widths and lengths around block boundaries, and compares
// with the standard library after several writes.
func TestAbsorbEqualsWrite(t *testing.T) {
	source := rand.NewChaCha8([32]byte{1})
	random := rand.New(source)
	data := make([]byte, 1<<14)
	_, _ = source.Read(data) // it never fails
	widths := []func() *sha3.SHA3{sha3.New256, sha3.New512, sha3.New224, sha3.New384}
	for round := range 2000 {
		var got, want []*sha3.SHA3
		for range 1 + random.IntN(2*Lanes+1) {
			width := widths[random.IntN(len(widths))]
			got, want = append(got, width()), append(want, width())
		}
		for range 1 + random.IntN(3) {
			var writes []Write
			for i, h := range got {
				length := max(0, h.BlockSize()*random.IntN(40)+random.IntN(3)-1)
				if random.IntN(8) == 0 {
					length = shortestWrite + random.IntN(3) - 1
				}
				piece := data[random.IntN(len(data)-length):][:length]
				writes = append(writes, Write{h, piece})
				Write{want[i], piece}.scalar()
			}

			Absorb(writes)
		}
		for i := range got {
			if !bytes.Equal(got[i].Sum(nil), want[i].Sum(nil)) {
				t.Fatalf("round %d: hash %d of %d differs", round, i, len(got))
			}
		}
	}
}

// If crypto/sha3 changes its encoding, digests stay right but the lanes go unused.
func TestStateCanBeBorrowed(t *testing.T) {
	var v vector
	if v.add(Write{sha3.New256(), make([]byte, shortestWrite)}); v.used != 1 {
		t.Error("the encoding of crypto/sha3 is not the expected one")
	}
}
