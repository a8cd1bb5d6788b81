// Package replay looks for a total order of operations on a type that does not
// overwrite. It builds the order from its start, and replays the updates on the
// type's state.
package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// Search is the complete search, under the level's own constraints.
func Search(in *strategy.Input) problem.Outcome {
	return newPrefix(in.Problem, in.Level, in.Required()).search(in)
}

// WithUpdatesInRealTime searches the orders in which each update follows all that
// ended before it began. Most stores that serialize at all apply updates so.
func WithUpdatesInRealTime(in *strategy.Input) problem.Outcome {
	l := in.Level
	l.Relationship |= level.RealTimeWrites
	return newPrefix(in.Problem, l, graph.Required(in.Problem, l.Rules())).search(in)
}

func (p *prefix) search(in *strategy.Input) problem.Outcome {
	s := newSearch(p, in.Budget, in.Effort)
	switch s.run() {
	case found:
		return problem.Holds(p.ordering())
	case exhausted:
		return problem.Violated(p.suspects(s.furthest)...)
	default:
		return problem.Undecided(p.suspects(s.furthest)...)
	}
}
