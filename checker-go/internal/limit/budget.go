// Package limit bounds the work and the memory of a check.
package limit

import (
	"context"
	"math"
)

// An Effort is how hard one attempt may try. It is counted in steps, not in
// time, so that the same input always takes the same path to the same verdict.
type Effort struct {
	// Context ends the attempt early.
	Context context.Context
	// Round counts the earlier attempts. Each has four times the steps of the last.
	Round int
	// Memory returns the bytes that the whole process may use.
	Memory func() uint64
}

// Scale multiplies a first round's allowance up to this round's.
func (e Effort) Scale(steps int64) int64 { return steps << (2 * min(e.Round, 15)) }

// Budget returns the steps for one search among so many operations.
func (e Effort) Budget(ops int) *Budget {
	const stepsPerOp, spareSteps = 64, 50_000
	return &Budget{done: e.Context.Done(), left: int64(ops)*stepsPerOp<<min(e.Round, 15) + e.Scale(spareSteps)}
}

// Share returns so many percent of Budget.
func (e Effort) Share(ops, percent int) *Budget {
	b := e.Budget(ops)
	b.left = b.left / 100 * int64(percent)
	return b
}

// A Budget counts down the steps of one search.
type Budget struct {
	done       <-chan struct{}
	left, used int64
	nextPoll   int64
}

// Spend takes steps, and reports whether the search may go on.
func (b *Budget) Spend(steps int) bool {
	b.used += int64(steps)
	return b.used < b.nextPoll || b.poll()
}

// Half returns a budget of half the steps that are left. They are not yet taken.
func (b *Budget) Half() *Budget { return &Budget{done: b.done, left: (b.left - b.used) / 2} }

// Used counts the steps taken so far.
func (b *Budget) Used() int64 { return b.used }

func (b *Budget) poll() bool {
	select {
	case <-b.done:
		return false
	default:
		b.nextPoll = min(b.used+1024, b.left)
		return b.used < b.left
	}
}

// Unbounded returns a budget for work that needs no search. Only the context ends it.
func (e Effort) Unbounded() *Budget { return &Budget{done: e.Context.Done(), left: math.MaxInt64} }

// Steps returns a budget that does not depend on the round.
func (e Effort) Steps(steps int64) *Budget { return &Budget{done: e.Context.Done(), left: steps} }
