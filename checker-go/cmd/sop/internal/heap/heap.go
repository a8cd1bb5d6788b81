// Package heap suits the Go runtime to the command, which is a short-lived process
// that allocates quickly. docs/performance.md has what each measure gains. The
// library does none of this, since its process is not its own.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// headroom is how far the heap may always grow between collections. Most
	// checks are over before they have allocated this much.
	headroom = 44 << 20
	// leastGrowth, in percent, keeps a large heap from being collected all the time.
	leastGrowth = 50
	// baseHeap is the size below which the runtime does not scale its goal.
	baseHeap = 4 << 20
)

// Tune leaves a small history without a collection, gives a large one a moderate
// peak, and backs both with huge pages. Setting GOGC turns it off.
func Tune() {
	if os.Getenv("GOGC") == "" {
		pace(0)
		useHugePages()
	}
}

// Confine has garbage collected before it takes the process to a limit, even while
// nothing watches, as when a verdict is printed. A limit of 0 is none.
func Confine(maxBytes uint64) (undo func()) {
	if maxBytes == 0 {
		return func() {}
	}
	before := debug.SetMemoryLimit(int64(maxBytes / 10 * 7))
	return func() { debug.SetMemoryLimit(before) }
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
