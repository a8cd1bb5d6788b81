package serial

import (
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A forcer derives the edges that every valid total order has. Take a reader r
// with a known source s, and another update u of their key. Since u cannot stand
// between s and r:
//
//	if u is before r, then u is before s;
//	if s is before u, then r is before u.
type forcer struct {
	*problem.Problem
	graph   *graph.Graph
	sources *problem.Sources
	readers problem.Lists
	// allRead holds, by slot, a node that is or follows each of the source's readers.
	allRead []graph.Node
	// cause holds the operation at which each edge was derived.
	cause  map[problem.Edge]problem.ID
	budget *limit.Budget
	sweep  *clock.Sweep
	latest []problem.ID
}

// Saturate refutes the level if the forced edges close a cycle.
func Saturate(in *strategy.Input) problem.Outcome { return strategy.Shared(in, saturate).outcome }

// A saturation is the required graph with the forced edges, or a refutation.
type saturation struct {
	graph   *graph.Graph
	outcome problem.Outcome
}

// saturate has a budget of its own, since clocks are as wide as the clients are
// many. It may stop short of the fixed point, with the edges found so far.
func saturate(in *strategy.Input) *saturation {
	const share = 50
	p, sources, budget := in.Problem, in.Sources(), in.Effort.Share(len(in.Ops), share)
	f := &forcer{Problem: p, graph: in.Required().Clone(), sources: sources, readers: p.Readers(sources), cause: map[problem.Edge]problem.ID{}, budget: budget}
	f.graph.AddReadsFrom(sources)
	f.addBarriers()
	for known := -1; known < len(f.cause); {
		known = len(f.cause)
		var cycle []graph.Node
		if f.sweep, cycle = clock.NewSweep(p, f.graph, sources.Needed); cycle != nil {
			return &saturation{outcome: problem.Violated(f.suspects(cycle)...)}
		}
		if !budget.Spend(len(f.graph.Edges) / 4) {
			break
		}
		f.sweep.ForgetBehind(sources, int32(min(in.Effort.Scale(256), 1<<30)))
		f.sweep.Run(budget, false, f.visit)
	}
	return &saturation{graph: f.graph}
}

func (f *forcer) addBarriers() {
	f.allRead = make([]graph.Node, f.readers.Len())
	for slot := range int32(f.readers.Len()) {
		readers := f.readers.Of(slot)
		// A CAS among the readers overwrites the source, so it is the last of them.
		if at := slices.IndexFunc(readers, func(id problem.ID) bool { return f.Ops[id].Updates() }); at >= 0 {
			f.allRead[slot] = readers[at]
		} else if len(readers) == 1 {
			f.allRead[slot] = readers[0]
		} else if len(readers) > 1 {
			f.allRead[slot] = f.graph.NewBarrier()
		}
		for _, reader := range readers {
			if reader != f.allRead[slot] {
				f.graph.Add(reader, f.allRead[slot])
			}
		}
	}
}

func (f *forcer) visit(id problem.ID, past clock.Clock) bool {
	op := &f.Ops[id]
	if source := f.sources.Of[id]; source >= 0 {
		f.latest = f.sweep.Latest(f.latest[:0], op.Key, past, f.sweep.Of[source])
		for _, update := range f.latest {
			f.force(update, source, id)
		}
	}
	if op.Updates() {
		f.latest = f.sweep.Latest(f.latest[:0], op.Key, past, nil)
		if len(f.latest) == 0 {
			f.latest = append(f.latest, problem.Initial)
		}
		for _, earlier := range f.latest {
			if slot := f.Slot(earlier, op.Key); len(f.readers.Of(slot)) > 0 && f.allRead[slot] != id {
				f.force(f.allRead[slot], id, earlier)
			}
		}
	}
	return f.budget.Spend(len(past) / 8)
}

func (f *forcer) force(from, to graph.Node, cause problem.ID) {
	edge := problem.Edge{From: from, To: to}
	f.budget.Spend(3)
	if _, known := f.cause[edge]; !known {
		f.cause[edge] = cause
		f.graph.Add(from, to)
	}
}

// suspects returns the operations on a cycle and those that forced its edges.
func (f *forcer) suspects(cycle []graph.Node) []problem.ID {
	suspects := graph.Operations(cycle, f.Problem)
	for i, to := range cycle {
		if cause, forced := f.cause[problem.Edge{From: cycle[(i+1)%len(cycle)], To: to}]; forced && cause != problem.Initial {
			suspects = append(suspects, cause)
		}
	}
	return suspects
}
