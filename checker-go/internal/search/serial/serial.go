// Package serial looks for a total order: it decides the levels whose
// convergence constraint is so.
//
// Proofs that need no search come first (zones.go, forced.go). The search
// (search.go) is a depth-first walk over the operations that can be placed next.
// It runs first under extra constraints, which make it fast but let it answer
// only yes, and last under the level's own. Linearizability gets one quick try
// before all of that (dash.go).
package serial

import (
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Attempt tries to decide a level with the given effort.
func Attempt(in *strategy.Input) problem.Outcome {
	m, l, effort := in.Problem, in.Level, in.Effort
	if l.Requires(level.RealTime) && effort.Round == 0 {
		if outcome := dashThrough(m); outcome.Decided() {
			return outcome
		}
	}
	sources := m.SourcesUnder(l)
	if outcome := refuteAtAGlance(m, sources); outcome.Decided() {
		return outcome
	}
	p := instance{Problem: m, sources: sources, effort: effort}
	if l.Requires(level.RealTime) {
		return p.linearize()
	}
	p.graph = graph.Required(m, l.Rules())
	// Most stores that serialize at all apply updates in real time.
	if outcome := p.inRealTime(l).find(); outcome.Decided() {
		return outcome
	}
	forced, outcome := forceEdges(m, p.graph, sources, effort)
	if outcome.Decided() {
		return outcome
	}
	if p.graph = forced; l.Requires(level.RealTimeWrites) {
		p.timing = timely
		return p.solve()
	}
	// With known sources, the forced edges are a better guide than real time.
	searches := []func() problem.Outcome{p.findNearRealTime, p.solve}
	if sources.AllKnown {
		slices.Reverse(searches)
	}
	for _, search := range searches {
		if outcome = search(); outcome.Decided() {
			break
		}
	}
	return outcome
}

// Refute tries only the proofs that need no search.
func Refute(in *strategy.Input) problem.Outcome {
	p, l, effort := in.Problem, in.Level, in.Effort
	sources := p.SourcesUnder(l)
	outcome := refuteAtAGlance(p, sources)
	switch {
	case outcome.Decided():
	case l.Requires(level.RealTime):
		outcome = orderZones(p, sources)
	default:
		_, outcome = forceEdges(p, graph.Required(p, l.Rules()), sources, effort)
	}
	return outcome
}

// refuteAtAGlance finds a reader with no source or with several values, or two
// CAS operations that replaced the same update.
func refuteAtAGlance(p *problem.Problem, sources *problem.Sources) problem.Outcome {
	if sources.Orphan != nil {
		return problem.Violated(sources.Orphan...)
	}
	replacedBy := make([]problem.ID, len(p.Ops)+p.Keys())
	for id := range problem.ID(len(p.Ops)) {
		if p.Siblings != nil && p.Siblings[id] != nil && sources.Needed[id] {
			return problem.Violated(id)
		}
		if p.Ops[id].Updates() && sources.Known(id) {
			rival := &replacedBy[p.Slot(sources.Of[id], p.Ops[id].Key)]
			if *rival != 0 {
				return problem.Violated(*rival-1, id)
			}
			*rival = id + 1
		}
	}
	return problem.Undecided()
}

// An instance is what one search works on.
type instance struct {
	*problem.Problem
	sources *problem.Sources
	// graph is nil when the order must follow real time and nothing else.
	graph  *graph.Graph
	effort limit.Effort
	timing timing
}

// A timing says whether each update must follow all that ended before it began.
type timing uint8

const (
	untimed timing = iota
	// timely has that in the graph, or has no graph.
	timely
	// gated has the search see to it.
	gated
	// elastic is gated, give or take a slack that widens only where the search stalls.
	elastic
)

func (p instance) guidedBy(m *problem.Problem, t timing) instance {
	p.Problem, p.timing = m, t
	return p
}

func (p instance) findNearRealTime() problem.Outcome {
	if found := p.guidedBy(p.Problem, elastic).find(); found.Decided() {
		return found
	}
	return p.guidedBy(p.WithWritesBehind(), gated).find()
}

func (p instance) linearize() problem.Outcome {
	if p.sources.AllKnown && p.Keys() == 1 {
		return orderZones(p.Problem, p.sources)
	}
	p.timing = timely
	outcome := p.solve()
	if !outcome.Decided() {
		if refutation := orderZones(p.Problem, p.sources); refutation.Decided() {
			return refutation
		}
	}
	return outcome
}

// inRealTime returns the instance with updates held to real time.
func (p instance) inRealTime(l level.Level) instance {
	p.graph, p.timing = p.graph.Clone(), timely
	if !l.Requires(level.RealTimeWrites) {
		p.graph.AddRule(p.Problem, level.Rule{From: level.AnyOp, To: level.Update})
	}
	return p
}

// find looks for an order, and makes no claim when there is none.
func (p instance) find() problem.Outcome {
	outcome := newSearch(p).runThriftily()
	if outcome.Valid != verdict.Holds {
		return problem.Undecided(outcome.Suspects...)
	}
	return outcome
}

// solve looks for an order, or shows that there is none.
func (p instance) solve() problem.Outcome {
	s := newSearch(p)
	if len(s.spares) == 0 {
		return s.run(whenUseful)
	}
	if outcome := s.runThriftily(); outcome.Valid == verdict.Holds {
		return outcome
	}
	// With no end to the spares there are far fewer states to exhaust.
	if outcome := s.run(unlimited); outcome.Valid == verdict.Violated {
		return outcome
	}
	return s.run(whenUseful)
}
