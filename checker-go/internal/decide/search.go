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

// search gives each open level one attempt in each round, so that a hard level
// cannot starve the others.
func (c *check) search(ctx context.Context) error {
	for round := 0; c.anyOpen(); round++ {
		for _, e := range c.board {
			if !c.worthTrying(e, round) {
				continue
			}
			if e.task == nil {
				e.task = search.NewTask(c.problem, e.Level)
			}
			result, err := c.attempt(ctx, e.task, round)
			switch {
			case isLimit(err):
				e.stopped, e.task = err, nil
			case err != nil:
				return err
			case result.Decided():
				c.settle(e, result)
				c.startExplanations(ctx)
			}
		}
	}
	return nil
}

// attempt runs one round of a task, and certifies the ordering if it finds one.
func (c *check) attempt(ctx context.Context, task *search.Task, round int) (search.Result, error) {
	if c.Progress != nil && ctx.Err() == nil {
		c.Progress(task.Level.Name, c.decided())
	}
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
		c.Logger.Debug("attempt", "level", task.Level.Name, "round", round, "result", result.Valid, "took", time.Since(began))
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
