package digest

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha3"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/iotest"
)

func TestGroupAgreesWithTheStandardLibrary(t *testing.T) {
	var group Group
	var streams sync.WaitGroup

	random := rand.New(rand.NewPCG(3, 4))
	for i := range 11 {
		data := make([]byte, []int{0, chunkSize, random.IntN(5 * chunkSize)}[min(i, 2)])
		_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(data)

		streams.Go(func() {
			got, err := Hash(&group, bytes.NewReader(data), []string{"sha256", "sha3-256", "sha3-512"})
			want := map[string]string{
				"sha256":   fmt.Sprintf("%x", sha256.Sum256(data)),
				"sha3-256": fmt.Sprintf("%x", sha3.Sum256(data)),
				"sha3-512": fmt.Sprintf("%x", sha3.Sum512(data)),
			}
			if err != nil || !maps.Equal(got, want) {
				t.Errorf("%d bytes give %v, %v", len(data), got, err)
			}
		})

		// Neither a stream without SHA-3 nor one that fails holds the others up.
		streams.Go(func() {
			broken := io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrUnexpectedEOF))
			if _, err := Hash(&group, broken, []string{"md5"}); !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("the reader's error became %v", err)
			}
		})
	}

	streams.Wait()
}
