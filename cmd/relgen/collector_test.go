package main

import "testing"

func TestOnlyALargeHeapIsCollectedOften(t *testing.T) {
	t.Parallel()

	for live, want := range map[uint64]int{0: 400, 1 << 20: 400, 8 << 20: 100, 15 << 20: 30, 1 << 30: 30} {
		if got := growthPercent(live); got != want {
			t.Errorf("%d bytes may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
