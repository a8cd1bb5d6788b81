// Package replay looks for a total order of operations on a type that does not
// overwrite. It builds the order from its start, and replays the updates on the
// type's state.
package replay

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

func planOf(in *strategy.Input) *plan {
	return strategy.Shared(in, func(in *strategy.Input) *plan { return newPlan(in.Problem, in.Level, in.Required()) })
}

// Refute tries the proofs that need no search.
func Refute(in *strategy.Input) problem.Outcome {
	if pl := planOf(in); pl.refuted() {
		return problem.Violated(pl.suspects...)
	}
	return problem.Undecided()
}

// Search is the complete search, under the level's own constraints.
func Search(in *strategy.Input) problem.Outcome { return planOf(in).search(in, freely) }

// Thriftily searches the orders that hold few indeterminate updates.
func Thriftily(in *strategy.Input) problem.Outcome { return planOf(in).search(in, thriftily) }

// WithEndlessSpares searches as if each indeterminate update could take effect any
// number of times. There are far fewer states to exhaust then.
func WithEndlessSpares(in *strategy.Input) problem.Outcome { return planOf(in).search(in, endlessly) }

// HasSpares is the condition that some update is indeterminate.
func HasSpares(in *strategy.Input) bool { return len(in.ByEnd()) < len(in.Ops) }

// HasFewStates is the condition that endless spares would lead to only so many states.
func HasFewStates(in *strategy.Input) bool { return planOf(in).fewStates }

// WithUpdatesInRealTime searches the orders in which each update follows all that
// ended before it began. Most stores that serialize at all apply updates so.
func WithUpdatesInRealTime(in *strategy.Input) problem.Outcome {
	l := in.Level
	l.Relationship |= level.RealTimeWrites
	return in.Decide(in.Problem, l)
}

// KeyByKeyInRealTime looks for a linearization of each key by itself.
func KeyByKeyInRealTime(in *strategy.Input) problem.Outcome {
	var edges []problem.Edge
	took, members := map[problem.ID]history.Value{}, planOf(in).byKey(func(*problem.Op) bool { return true })
	for key := range in.Keys() {
		ids, outcome := members.Of(int32(key)), in.Decide(in.ByKey().Part(key), level.MustParse("linearizable"))
		if outcome.Valid != verdict.Holds {
			return problem.Undecided(renamed(outcome.Suspects, ids)...)
		}
		edges = chain(edges, renamed(outcome.Ordering.Total, ids))
		for id, element := range outcome.Ordering.Took {
			took[ids[id]] = element
		}
	}
	return problem.Holds(extend(in, edges, took))
}

// IsQueue is the condition that the type is either queue.
func IsQueue(in *strategy.Input) bool {
	return in.Type == model.Queue || in.Type == model.UnorderedQueue
}

// BetweenEmpties searches a queue under a guess of when it was empty.
func BetweenEmpties(in *strategy.Input) problem.Outcome {
	guessed := *planOf(in)
	if guessed.graph = guessed.graph.Clone(); guessed.refuted() || !guessed.guess(in.Required()) {
		return problem.Undecided()
	}
	return guessed.search(in, thriftily)
}

// A policy says how a search spends spares.
type policy uint8

const (
	freely policy = iota
	thriftily
	endlessly
)

func (pl *plan) search(in *strategy.Input, spending policy) problem.Outcome {
	if pl.refuted() {
		return problem.Violated(pl.suspects...)
	}
	p := newPrefix(pl)
	s := newSearch(p, len(pl.Ops), in.Budget, in.Effort)
	if spending == thriftily {
		s.thrift = &thrift{}
	}
	s.endless, p.endless = spending == endlessly, spending == endlessly
	switch s.run() {
	case found:
		return problem.Holds(p.ordering())
	case exhausted:
		return problem.Violated(p.stuckReaders()...)
	default:
		return problem.Undecided(p.stuckReaders()...)
	}
}
