package decide

import (
	"context"
	"time"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/verdict"
)

// An explanation is a counterexample in the making.
type explanation struct {
	*limit.Future[*verdict.Counterexample]
	// by is the entry whose attempt found the violation.
	by     *entry
	cancel context.CancelFunc
}

// startExplanations shrinks violations while the search goes on, so that a level
// that runs into the timeout costs the others no evidence. Where memory is short,
// answers come first.
func (c *check) startExplanations(ctx context.Context) {
	for _, e := range c.board {
		by := c.refuter(e)
		if e.explanation != nil && e.explanation.by != by {
			e.explanation.cancel()
			e.explanation = nil
		}
		if by != nil && e.explanation == nil && c.hasRoomForTwo() {
			c.startExplanation(ctx, e)
		}
	}
}

func (c *check) startExplanation(ctx context.Context, e *entry) {
	const shrinkTime = 10 * time.Second
	ctx, cancel := context.WithTimeout(ctx, shrinkTime)
	violation := c.violation(e)
	ops := len(violation.Part.Ops)
	e.explanation = &explanation{by: c.refuter(e), cancel: cancel}
	rounds := violation.Round
	if c.anyOpen() {
		rounds++ // even a few operations can be slow to explain, and no level may wait for that
	}
	e.explanation.Future = limit.Start(limit.SizeOf(ops, rounds), func() (*verdict.Counterexample, error) {
		defer cancel()
		if !limit.Fits(c.Memory, attemptBytes*uint64(ops)) {
			return nil, limit.ErrMemory
		}
		ctx, release := limit.WatchMemory(ctx, c.Memory)
		defer release()
		return explain.Counterexample(ctx, violation, c.Memory)
	})
}

// counterexample waits for a level's explanation, and settles for less at a limit.
func (c *check) counterexample(ctx context.Context, e *entry, grace time.Duration) (*verdict.Counterexample, error) {
	if e.explanation == nil {
		c.startExplanation(ctx, e)
	}
	found, err := e.explanation.Await(ctx, grace)
	if isLimit(err) {
		return explain.Unshrunk(c.violation(e)), nil
	}
	return found, err
}

// refuter returns the entry whose attempt gives e its counterexample, if e needs one.
func (b board) refuter(e *entry) *entry {
	switch {
	case e.asked && e.valid == verdict.Violated && b.speaker(e) == e:
		return e.settledBy
	case e.asked && e.foundAhead() == verdict.Violated:
		return e
	default:
		return nil
	}
}

func (c *check) stopExplanations() {
	for _, e := range c.board {
		if e.explanation != nil {
			e.explanation.cancel()
		}
	}
}

func (c *check) violation(e *entry) explain.Violation {
	by := c.refuter(e)
	found := by.last.Result
	return explain.Violation{Level: e.Level, Refuted: by.Level, Whole: c.problem, Part: found.Part, Suspects: found.Suspects, Round: found.Round}
}
