package sop

import (
	"context"
	"errors"
	"time"

	"sop.example/sop/checker-go/internal/decide"
	"sop.example/sop/checker-go/internal/limit"
)

// ErrInternal marks a fault of the checker, as opposed to one of its input.
var ErrInternal = limit.ErrInternal

// Check decides which levels hold on a history. When ctx ends it returns what is
// decided by then, with the other levels Unknown. An error means that the options
// or the history are unusable or, if it is an [ErrInternal], that the checker failed.
func Check(ctx context.Context, h *History, options Options) (v *Verdict, err error) {
	defer catch(&err)
	request, err := options.request()
	if err != nil {
		return nil, err
	}
	if h == nil || len(h.Ops) == 0 {
		return nil, errEmpty
	}
	if began := time.Now(); options.Progress != nil {
		request.Progress = func(level string, decided int) {
			options.Progress(Progress{Level: level, Decided: decided, Total: len(request.Levels), Elapsed: time.Since(began)})
		}
	}
	return decide.History(ctx, h, request)
}

var errEmpty = errors.New("the history has no operation, so there is nothing to check")

func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = limit.Panic(cause)
	}
}

// Undecided returns the verdict of a check that never began, because reading its
// history was stopped with the given [context.Cause]. The options must be valid.
func Undecided(options Options, cause error) *Verdict {
	request, _ := options.request()
	return decide.Undecided(request, cause)
}

// LimitMemory returns a context that ends when the process nears maxBytes, which
// is as in [Options.MaxMemory]. Check does this itself; use it to read a history.
func LimitMemory(ctx context.Context, maxBytes uint64) (limited context.Context, release func()) {
	return limit.WatchMemory(ctx, limit.Memory(maxBytes))
}
