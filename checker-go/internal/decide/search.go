package decide

import (
	"context"
	"fmt"
	"time"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// search settles the board, and has violations explained as they are found.
func (c *check) search(ctx context.Context) error {
	s := &schedule{
		board: c.board, required: c.Required, start: c.start,
		hasRoomForTwo: c.hasRoomForTwo,
		learned:       func() { c.startExplanations(ctx) },
		headStart:     10*time.Millisecond + time.Duration(len(c.problem.Ops))*1500*time.Nanosecond,
	}
	return s.run(ctx)
}

func (c *check) start(ctx context.Context, a *attempt, finish func()) {
	e := a.entry
	c.announce(ctx, e.Level)
	if e.task == nil {
		e.task = search.NewTask(c.problem, e.Level)
	}
	limit.Go(limit.SizeOf(len(c.problem.Ops), a.round), func() {
		defer finish()
		began := time.Now()
		if a.Result, a.err = c.attempt(ctx, e.task, a.round); a.err != nil {
			e.task = nil // its workers may still be winding down
		}
		a.took = time.Since(began)
	})
}

func (c *check) hasRoomForTwo() bool {
	return limit.Ample(c.Memory, 2*attemptBytes*uint64(len(c.problem.Ops)))
}

func (c *check) announce(ctx context.Context, l level.Level) {
	if c.Progress != nil && ctx.Err() == nil {
		c.Progress(l.Name, c.decided())
	}
}

// attempt runs one round of a task, and certifies the ordering if it finds one.
func (c *check) attempt(ctx context.Context, task *search.Task, round int) (search.Result, error) {
	began, ops := time.Now(), len(task.Problem.Ops)
	result, err := limit.Run(ctx, c.Memory, limit.SizeOf(ops, round), attemptBytes*uint64(ops), func(ctx context.Context) (search.Result, error) {
		result := task.Attempt(limit.Effort{Context: ctx, Round: round, Memory: c.Memory})
		switch result.Valid {
		case verdict.Holds:
			return result, certified(ctx, task.Problem, task.Level, result.Ordering)
		case verdict.Violated:
			return result, nil
		default:
			return result, context.Cause(ctx)
		}
	})
	if c.Logger != nil && err == nil {
		c.Logger.Debug("attempt", "level", task.Level.Name, "round", round, "result", result.Valid, "by", result.By, "took", time.Since(began))
	}
	return result, err
}

func certified(ctx context.Context, p *problem.Problem, l level.Level, ordering *problem.Ordering) error {
	err := certify.Check(ctx, p, l, ordering)
	switch {
	case err == nil:
		return nil
	case isLimit(err):
		return context.Cause(ctx)
	default:
		return fmt.Errorf("%w: the certifier rejected the ordering found for %s: %w", limit.ErrInternal, l.Name, err)
	}
}
