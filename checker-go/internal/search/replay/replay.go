// Package replay looks for a total order of the operations on a type that does not
// overwrite. It builds the order from its start, and replays the updates on the
// type's [model.State].
//
// The search (search.go) is depth first, over prefixes of an order (prefix.go). A read
// is placed as soon as it fits, so only updates are chosen, and a memo keeps the states
// that died. That is complete for any type, a user's step function included.
//
// A built-in type adds two things to its plan (plan.go). First come edges that its
// results force, such as from an add to the reads that show it: a cycle among them
// refutes the level without a search. Then a guide (guide.go), which knows the readers
// to come, bars the updates that would lose one, and picks out any that can be placed
// at no loss. Where elements are unique, that mostly leaves one move.
//
// Four cases have a method of their own:
//   - a list or a string whose reads have one parse each is a register (sequence_register.go);
//   - a linearizable queue is ordered a pair of enqueue and dequeue at a time (queue_pairs.go);
//   - a counter that only grows is swept from one value read to the next (counter_sweep.go);
//   - a step function's linearization presumes that an operation only reads (silent.go).
//
// An update is optional here if it is indeterminate and no forced edge needs it. Such
// updates multiply the states, so a search first spends them only on demand, and then
// tries to refute the level with each of them reusable, before it tries every way.
package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// ForcedOrder tries the proofs that need no search.
func ForcedOrder(in *strategy.Input) problem.Outcome {
	if pl := planOf(in); pl.refuted() {
		return problem.Violated(pl.suspects...)
	}
	return problem.Undecided()
}

// DepthFirst is the complete search. It goes on where the last round stopped.
func DepthFirst(in *strategy.Input) problem.Outcome {
	if planOf(in).refuted() {
		return ForcedOrder(in)
	}
	if in.Effort.Round == 0 && in.Type.SerialOnly {
		in.Budget = in.Effort.Share(len(in.Ops), 15) // another key may be refuted sooner
	}
	s := strategy.Kept(in, func(in *strategy.Input) *search { return newSearch(newPrefix(planOf(in), freely), freely, in) })
	return s.space.(*prefix).outcome(s.run(in))
}

// TimeoutsOnDemand searches the orders that hold few indeterminate updates. It answers
// no only if it never had to hold one back.
func TimeoutsOnDemand(in *strategy.Input) problem.Outcome { return planOf(in).search(in, onDemand) }

// ReusableTimeouts searches as if each indeterminate update could take effect any
// number of times. There are far fewer states to exhaust then.
func ReusableTimeouts(in *strategy.Input) problem.Outcome { return planOf(in).search(in, reusable) }

// HasTimeouts is the condition that some update is indeterminate.
func HasTimeouts(in *strategy.Input) bool { return len(in.ByEnd()) < len(in.Ops) }

// HasFewStates is the condition that reusable updates would lead to only so many states.
func HasFewStates(in *strategy.Input) bool { return planOf(in).fewStates }

func (pl *plan) search(in *strategy.Input, policy policy) problem.Outcome {
	if pl.refuted() {
		return problem.Violated(pl.suspects...)
	}
	p := newPrefix(pl, policy)
	return p.outcome(newSearch(p, policy, in).run(in))
}

func (p *prefix) outcome(end ending) problem.Outcome {
	if end == found {
		return problem.Holds(p.ordering())
	}
	return end.failure(p.stuckReaders())
}
