package limit

import (
	"context"
	"time"
)

// A Future is work that runs apart from whoever needs its result. Passes over a
// long history do not all stop at once when a context ends, but the wait does.
type Future[T any] struct {
	done   chan struct{}
	result T
	err    error
}

// shortWork is a size of work that costs less than a goroutine or a memory watch.
const shortWork = 2000

// SizeOf returns the size of a search among so many operations.
func SizeOf(ops, round int) int { return ops + round*shortWork }

// Go begins work whose size is counted in operations. Short work is done on the spot.
func Go(size int, work func()) {
	if size < shortWork {
		work()
	} else {
		go work()
	}
}

// Start is Go for work that has a result. A panic becomes an ErrInternal.
func Start[T any](size int, work func() (T, error)) *Future[T] {
	f := &Future[T]{done: make(chan struct{})}
	Go(size, func() {
		defer close(f.done)
		defer func() {
			if cause := recover(); cause != nil {
				f.err = Panic(cause)
			}
		}()
		f.result, f.err = work()
	})
	return f
}

// Await returns the result, or the context's cause once that has been over for
// the grace period.
func (f *Future[T]) Await(ctx context.Context, grace time.Duration) (T, error) {
	select {
	case <-f.done:
		return f.result, f.err
	case <-ctx.Done():
	}
	select {
	case <-f.done:
	case <-time.After(grace):
	}
	select {
	case <-f.done:
		return f.result, f.err
	default:
		var none T
		return none, context.Cause(ctx)
	}
}

// Run does work within the memory limit and the context, and otherwise returns
// the cause: ErrMemory, or the context's. bytes is what the work allocates too
// quickly for a watch to catch.
func Run[T any](ctx context.Context, memory func() uint64, size int, bytes uint64, work func(context.Context) (T, error)) (none T, err error) {
	switch {
	case ctx.Err() != nil:
		return none, context.Cause(ctx)
	case size < shortWork:
		return work(ctx)
	case !Fits(memory, bytes):
		return none, ErrMemory
	}
	ctx, release := WatchMemory(ctx, memory)
	defer release()
	return Start(size, func() (T, error) { return work(ctx) }).Await(ctx, 0)
}
