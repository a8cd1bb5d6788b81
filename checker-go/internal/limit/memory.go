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
	if resident() < limit/10*8 {
		return false
	}
	debug.FreeOSMemory()
	return resident() > limit/10*7
}

func resident() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	// The runtime does not count the program's code, or the rest of a huge page.
	const uncounted = 12 << 20
	return samples[0].Value.Uint64() - samples[1].Value.Uint64() + uncounted
}

// negligible is an allocation that is not worth finding out the limit for.
const negligible = 8 << 20

// Ample reports whether so many more bytes would leave memory to spare, without a collection.
func Ample(limit func() uint64, bytes uint64) bool {
	return bytes < negligible || resident()+bytes < limit()/10*7
}

// Fits reports whether so many more bytes would stay under the limit.
func Fits(limit func() uint64, bytes uint64) bool {
	if bytes < negligible || resident()+bytes < limit() {
		return true
	}
	debug.FreeOSMemory()
	return resident()+bytes < limit()
}
