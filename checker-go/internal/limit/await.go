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

// Start begins work on so many operations. Short work is done on the spot,
// where a goroutine would cost more than it. A panic becomes an ErrInternal.
func Start[T any](ops int, work func() (T, error)) *Future[T] {
	const opsWorthAGoroutine = 2000
	f := &Future[T]{done: make(chan struct{})}
	run := func() {
		defer close(f.done)
		defer func() {
			if cause := recover(); cause != nil {
				f.err = Panic(cause)
			}
		}()
		f.result, f.err = work()
	}
	if ops < opsWorthAGoroutine {
		run()
	} else {
		go run()
	}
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
func Run[T any](ctx context.Context, memory func() uint64, ops int, bytes uint64, work func(context.Context) (T, error)) (T, error) {
	if ctx.Err() != nil || !fits(memory, bytes) {
		var none T
		if ctx.Err() != nil {
			return none, context.Cause(ctx)
		}
		return none, ErrMemory
	}
	ctx, release := WatchMemory(ctx, memory)
	defer release()
	return Start(ops, func() (T, error) { return work(ctx) }).Await(ctx, 0)
}
