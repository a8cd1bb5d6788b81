package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// headroom is how far the heap may always grow between collections. Most
	// checks are over before they have allocated this much.
	headroom = 40 << 20
	// leastGrowth, in percent, keeps a large heap from being collected all the time.
	leastGrowth = 50
	// baseHeap is the size below which the runtime does not scale its goal.
	baseHeap = 4 << 20
)

// paceCollector suits the garbage collector to a short-lived process: no
// collection for a small history, and a moderate peak for a large one. GOGC
// overrides it.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		pace(0)
	}
}

// pace sets the next collection's goal, and has itself called again after it.
func pace(liveHeap uint64) {
	debug.SetGCPercent(int(max(leastGrowth, 100*headroom/max(liveHeap, baseHeap))))
	// Holding a pointer keeps the sentinel out of the allocator's shared blocks.
	runtime.AddCleanup(new(*byte), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		pace(sample[0].Value.Uint64())
	}, struct{}{})
}
