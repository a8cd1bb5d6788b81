package limit

import (
	"context"
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// ErrMemory is the cause of a context that WatchMemory ended.
var ErrMemory = errors.New("the memory limit was reached")

// Memory returns a function that gives the limit: maxBytes or, if that is 0,
// half of what the machine or the container has. Short checks never ask.
func Memory(maxBytes uint64) func() uint64 {
	if maxBytes != 0 {
		return func() uint64 { return maxBytes }
	}
	return machineShare
}

var machineShare = sync.OnceValue(func() uint64 {
	total, err := memlimit.FromSystem()
	if err != nil {
		total = 4 << 30
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		total = min(total, container)
	}
	return total / 2
})

// WatchMemory returns a context that ends with ErrMemory when the process nears
// the limit even after a collection.
func WatchMemory(parent context.Context, limit func() uint64) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(parent)
	watch := time.AfterFunc(2*time.Millisecond, func() {
		ticker := time.NewTicker(2 * time.Millisecond)
		defer ticker.Stop()
		for !nearLimit(limit()) {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
		}
		cancel(ErrMemory)
	})
	return ctx, func() {
		watch.Stop()
		cancel(context.Canceled)
	}
}

// nearLimit leaves room for what is allocated between two looks.
func nearLimit(limit uint64) bool {
	if within(limit, 8, 0) {
		return false
	}
	debug.FreeOSMemory()
	return !within(limit, 7, 0)
}

func resident() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}

// within reports whether the process, grown by so many bytes, stays under so many tenths of the limit.
func within(limit, tenths, bytes uint64) bool {
	// The runtime does not count the program's code, or the rest of a huge page.
	const uncounted = 10 << 20
	size := resident() + bytes
	return size < limit/10*tenths && size+uncounted < limit
}

// negligible is an allocation that is not worth finding out the limit for.
const negligible = 4 << 20

// Ample reports whether so many more bytes would leave memory to spare, without a collection.
func Ample(limit func() uint64, bytes uint64) bool {
	return bytes < negligible || within(limit(), 7, bytes)
}

// Fits reports whether so many more bytes would stay under the limit.
func Fits(limit func() uint64, bytes uint64) bool {
	if bytes < negligible || within(limit(), 9, bytes) {
		return true
	}
	debug.FreeOSMemory()
	return within(limit(), 9, bytes)
}
