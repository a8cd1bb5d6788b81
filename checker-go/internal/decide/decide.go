// Package decide turns a history into a verdict. It shares the work out among
// the levels, uses each answer for every level that it settles, and attaches the
// evidence.
package decide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A Request says what to decide. sop.Options describes the fields.
type Request struct {
	Levels    []level.Level
	Required  string
	Semantics verdict.Semantics
	Type      *model.Type
	// Implicit names the levels that were asked for only by default or as part of all.
	Implicit                  []string
	Witness, MeasureStaleness bool
	Memory                    func() uint64
	Progress                  func(level string, decided int)
	Logger                    hclog.Logger

	// detected says that Type was told from the operations.
	detected bool
}

// on settles the data type, and keeps to the levels that it has.
func (r Request) on(h *history.History) (_ Request, err error) {
	if r.Type == nil {
		r.detected = model.IsAuto(h, r.Semantics.Model)
		if r.Type, err = model.Of(h, r.Semantics.Model); err != nil {
			return r, err
		}
	}
	r.Semantics.Model, r.Semantics.Rename, r.Semantics.Columns = r.Type.Name, h.Rename, h.Columns
	var levels []level.Level
	for _, l := range r.Levels {
		if err := r.Type.Has(l); err == nil {
			levels = append(levels, l)
		} else if !slices.Contains(r.Implicit, l.Name) {
			return r, err
		}
	}
	if r.Levels = levels; r.MeasureStaleness {
		if err := r.Type.Has(boundedStaleness); err != nil {
			return r, fmt.Errorf("--measure-staleness: %w", err)
		}
	}
	return r, nil
}

// A check is one request on one history.
type check struct {
	Request
	board
	problem *problem.Problem
	began   time.Time
}

// What a pass over a history allocates at once, in bytes for each operation.
const (
	compileBytes = 80
	attemptBytes = 160
)

// History decides the levels. An error is the input's fault, or an ErrInternal.
func History(ctx context.Context, h *history.History, request Request) (*verdict.Verdict, error) {
	request, err := request.on(h)
	if err != nil {
		return nil, err
	}
	c := &check{Request: request, began: time.Now()}
	c.problem, err = limit.Run(ctx, c.Memory, len(h.Ops), compileBytes*uint64(len(h.Ops)), func(context.Context) (*problem.Problem, error) {
		return problem.CompileAs(h, c.Semantics, c.Type)
	})
	if isLimit(err) {
		v := Undecided(request, err)
		v.Stats, v.Warnings = problem.Count(h, c.Semantics), h.Warnings
		return v, nil
	}
	if err != nil {
		return nil, err
	}
	c.Semantics, c.board = c.problem.Semantics, newBoard(request)
	defer c.stopExplanations()
	if err := c.search(ctx); err != nil {
		return nil, err
	}
	return c.verdict(ctx)
}

// isLimit reports whether an error only says that work was stopped.
func isLimit(err error) bool {
	return errors.Is(err, limit.ErrMemory) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled)
}

// Undecided returns the verdict of a check that was stopped before it began.
func Undecided(request Request, cause error) *verdict.Verdict {
	v := &verdict.Verdict{Required: request.Required, Options: request.Semantics}
	for _, l := range request.Levels {
		v.Levels = append(v.Levels, unknown(l.Name, cause, false))
	}
	if request.MeasureStaleness {
		v.Staleness = &verdict.Staleness{}
	}
	return v
}

func unknown(name string, cause error, repeatedValues bool) verdict.Level {
	l := verdict.Level{Name: name}
	switch {
	case errors.Is(cause, limit.ErrMemory):
		l.Reason, l.Advice = verdict.OutOfMemory, "Raise --max-memory, or check a shorter history."
	case errors.Is(cause, context.DeadlineExceeded):
		l.Reason, l.Advice = verdict.Timeout, "Raise --timeout, or ask for fewer --levels."
	default:
		l.Reason, l.Advice = verdict.Interrupted, "Run the check again, and let it finish."
	}
	if repeatedValues && l.Reason != verdict.Interrupted {
		l.Advice += " Unique values or tags, which name each read's source, make the search far easier."
	}
	return l
}
