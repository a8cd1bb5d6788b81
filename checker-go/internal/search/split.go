package search

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// split returns parts such that the level holds if it holds on each.
func split(p *problem.Problem, l level.Level) *problem.Parts {
	withinKey, withinComponent := true, true
	for _, rule := range l.Rules() {
		if followsRealTime(l) && rule.Scope == level.Anywhere {
			continue // interleave meets it
		}
		// A count of a process's writes reaches across keys, and so must a counterexample.
		withinKey = withinKey && rule.Scope&level.SameKey != 0 && (!rule.WhenDue || p.Semantics.StalenessWrites == nil)
		withinComponent = withinComponent && rule.Scope != level.Anywhere
	}
	switch {
	case withinKey:
		return p.ByKey()
	case withinComponent:
		return p.ByComponent()
	default:
		return p.Unsplit()
	}
}

// followsRealTime reports whether the level is a total order that holds at
// least its updates to real time.
func followsRealTime(l level.Level) bool {
	return l.Convergence == level.Serial && l.Requires(level.RealTimeWrites)
}

// join puts the parts' orderings end to end, in the IDs of the whole.
func (t *Task) join() *problem.Ordering {
	switch {
	case t.parts.Len() == 1:
		return t.orderings[0]
	case followsRealTime(t.Level):
		return &problem.Ordering{Serial: true, Total: t.interleave(), Took: t.took()}
	}
	joined := &problem.Ordering{Serial: t.Level.Convergence == level.Serial, Replays: map[problem.ID][]problem.ID{}, Took: t.took()}
	if joined.Serial {
		joined.Total = make([]problem.ID, 0, len(t.Problem.Ops))
	} else {
		joined.ReadsFrom = make([]problem.Edge, 0, len(t.Problem.Ops))
	}
	for i, ordering := range t.orderings {
		part := t.parts.Part(i)
		root := func(id problem.ID) problem.ID {
			if id == problem.Initial {
				return id
			}
			return part.Ops[id].Root
		}
		for _, id := range ordering.Total {
			joined.Total = append(joined.Total, root(id))
		}
		for _, id := range ordering.Arbitration {
			joined.Arbitration = append(joined.Arbitration, root(id))
		}
		for _, edge := range ordering.ReadsFrom {
			joined.ReadsFrom = append(joined.ReadsFrom, problem.Edge{From: root(edge.From), To: root(edge.To)})
		}
		for _, edge := range ordering.Edges {
			joined.Edges = append(joined.Edges, problem.Edge{From: root(edge.From), To: root(edge.To)})
		}
		for reader, last := range ordering.Replays {
			for _, id := range last {
				joined.Replays[root(reader)] = append(joined.Replays[root(reader)], root(id))
			}
		}
	}
	return joined
}

func (t *Task) took() map[problem.ID]history.Value {
	took := map[problem.ID]history.Value{}
	for i, ordering := range t.orderings {
		for id, element := range ordering.Took {
			took[t.parts.Part(i).Ops[id].Root] = element
		}
	}
	return took
}

// interleave merges the parts' orders by real time. Each operation takes effect
// when all that real time binds, up to it in its part's order, have begun. That
// is before it ends, and if it is bound itself, after it begins.
func (t *Task) interleave() []problem.ID {
	readsAreBound := t.Level.Requires(level.RealTime)
	return problem.Group(len(t.Problem.Ops), func(add func(int32, problem.ID)) {
		for i, ordering := range t.orderings {
			part, lastBegun := t.parts.Part(i), problem.ID(0)
			for _, id := range ordering.Total {
				op := &part.Ops[id]
				if readsAreBound || op.Updates() {
					lastBegun = max(lastBegun, op.Root)
				}
				add(lastBegun, op.Root)
			}
		}
	}).All()
}
