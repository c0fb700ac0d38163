package downloads

import (
	"bytes"
	"testing"
)

func TestThePageHoldsNoHugeKey(t *testing.T) {
	for size, want := range map[int]bool{0: false, 48 << 10: true, 48<<10 + 1: false} {
		if isHeld := importCommand(bytes.Repeat([]byte("a"), size)) != ""; isHeld != want {
			t.Errorf("a key of %d bytes is on the page: %t", size, isHeld)
		}
	}
}
