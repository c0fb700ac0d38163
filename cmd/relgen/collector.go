package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// smallHeap is the size below which a collection costs more time than its memory is worth.
	smallHeap = 16 << 20
	// smallPercent makes the runtime start its first collection at smallHeap.
	smallPercent = 400
	// largePercent keeps the peak near what is in use. Most of a large heap is buffers, which cost the collector
	// nothing to look at, so it can run more often than by default.
	largePercent = 30
)

// paceCollector sets how far the heap may grow, and does so again after each collection until the heap is large.
func paceCollector() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)

	percent := growthPercent(live[0].Value.Uint64())
	debug.SetGCPercent(percent)
	if percent == largePercent {
		return
	}

	garbage := new(*byte) // with a pointer in it, it shares its memory with nothing that lives on
	runtime.AddCleanup(garbage, func(struct{}) { paceCollector() }, struct{}{})
}

// growthPercent returns by how much a heap with so many live bytes may grow before the next collection.
func growthPercent(live uint64) int {
	if live == 0 {
		return smallPercent
	}

	untilLarge := int(100*smallHeap/live) - 100

	return min(max(untilLarge, largePercent), smallPercent)
}
