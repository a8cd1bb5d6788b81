package replay

import (
	"cmp"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A space is a state that moves change in place.
type space interface {
	// moves appends enough moves that one leads to a solution, if any move does.
	// It also returns how many steps that took.
	moves(into []move) (_ []move, steps int)
	// play makes a move, unless its result does not fit.
	play(move) bool
	// takeBack undoes the last move that is not yet taken back.
	takeBack()
	solved() bool
	// identity is shared only by states that differ in nothing but the optional updates that they spent.
	identity() model.Fingerprint
	// progress grows as a state gets further through the history.
	progress() int32
}

// A move places an update.
type move struct {
	// partner is the other half of a pair, where a move places an enqueue and its dequeue.
	id, partner problem.ID
	// optional marks an update that a solution can leave out.
	optional bool
	// unlikely marks an optional update that a guide does not expect to be needed.
	unlikely bool
	// took is the element that an indeterminate dequeue takes.
	took history.Value
	// rank is least for the move to try first.
	rank int64
}

// lastRank is above the rank of every acknowledged update.
const lastRank = 1 << 62

func byRank(a, b move) int {
	if a.rank != b.rank {
		return cmp.Compare(a.rank, b.rank)
	}
	return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.partner, b.partner), cmp.Compare(a.took, b.took))
}

type ending uint8

const (
	found ending = iota
	exhausted
	stalled
	gaveUp
)

// failure is the outcome of a search that found nothing.
func (e ending) failure(suspects []problem.ID) problem.Outcome {
	if e == exhausted {
		return problem.Violated(suspects...)
	}
	return problem.Undecided(suspects...)
}

// A policy says how a search spends optional updates.
type policy uint8

const (
	freely policy = iota
	// onDemand spends only what was granted after a stall, and gives up soon.
	onDemand
	// reusable never uses one up, so only its failure means anything.
	reusable
)
