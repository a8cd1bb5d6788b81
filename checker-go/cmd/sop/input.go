package main

import (
	"context"
	"errors"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
)

const stdinPath = "-"

// A limitReached says that reading was stopped by time, memory or Ctrl-C.
type limitReached struct{ cause error }

func (l limitReached) Error() string { return "stopped while reading: " + l.cause.Error() }

func (a *app) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if a.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, a.timeout)
}

// readHistory reads the history at path, or fails with limitReached.
func (a *app) readHistory(ctx context.Context, path string, options history.ReadOptions) (*history.History, error) {
	ctx, release := sop.LimitMemory(ctx, a.options.MaxMemory)
	defer release()
	read := func(options history.ReadOptions) (*history.History, error) {
		if path != stdinPath {
			return history.Open(ctx, path, options)
		}
		h, err := history.Decode(ctx, a.stdin, options)
		if refusal, ok := errors.AsType[*history.Error](err); ok && refusal.File == "" {
			refusal.File = displayName(path)
		}
		return h, err
	}
	return await(ctx, func() (*history.History, error) { return a.withTable(options, read) })
}

// await runs read until it returns or ctx ends. A stalled pipe blocks in a
// system call that no context can stop, so the goroutine is then left behind.
func await[T any](ctx context.Context, read func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		done <- guard(func() (err error) {
			result, err = read()
			return err
		})
	}()
	select {
	case err := <-done:
		// Ctrl-C also ends the other side of a pipe, which cuts the input off.
		if err == nil || ctx.Err() == nil || errors.Is(err, sop.ErrInternal) {
			return result, err
		}
	case <-ctx.Done():
	}
	return nil, limitReached{context.Cause(ctx)}
}
