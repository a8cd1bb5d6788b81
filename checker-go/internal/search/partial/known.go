package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/verdict"
)

// LeastOrdering decides the level if all sources are known and no edge can help
// a reader. Otherwise it can still refute.
func LeastOrdering(in *strategy.Input) problem.Outcome {
	type least struct{ problem.Outcome }
	return strategy.Shared(in, func(in *strategy.Input) *least {
		// Clocks are as wide as the clients are many, so even one pass has a budget.
		const share = 200
		p := newInstance(in)
		p.budget = in.Effort.Share(len(in.Ops), share)
		if p.sources.Orphan != nil {
			return &least{problem.Violated(p.sources.Orphan...)}
		}
		outcome := p.checkKnownSources()
		if outcome.Valid == verdict.Holds && (!p.sources.AllKnown || p.hides) {
			outcome = problem.Undecided()
		}
		return &least{outcome}
	}).Outcome
}

// checkKnownSources tests the least ordering on the readers whose source is
// known. It holds when none of them is contradicted.
func (p *instance) checkKnownSources() problem.Outcome {
	ordering := p.required.Clone()
	ordering.AddReadsFrom(p.sources)
	if len(p.required.Edges) == 0 && !p.realTimePrime {
		return p.checkForest(ordering)
	}
	// A wider margin is needed only when arbitration strays far from real time.
	for margin := int32(256); ; margin = min(margin, 1<<26) * 16 {
		sweep, cycle := clock.NewSweep(p.Problem, ordering, p.sources.Needed)
		if cycle != nil {
			return problem.Violated(graph.Operations(cycle, p.Problem)...)
		}
		if outcome := p.againstRealTime(sweep); outcome.Decided() {
			return outcome
		}
		sweep.ForgetBehind(p.sources, margin)
		if outcome, final := p.checkReaders(sweep, ordering); final {
			return outcome
		}
	}
}

// checkForest is for an ordering of reads-from edges alone. A reader then sees
// only its source and what that saw, so nothing but a cycle can go wrong.
func (p *instance) checkForest(ordering *graph.Graph) problem.Outcome {
	order, cycle := graph.Sort(ordering.Predecessors(), len(p.Ops))
	if cycle != nil {
		return problem.Violated(graph.Operations(cycle, p.Problem)...)
	}
	witness := &problem.Ordering{ReadsFrom: readsFrom(p.sources.Of, p.sources.Needed)}
	if p.arbitrated {
		witness.Arbitration = p.updatesAmong(order, p.sources.Needed)
	}
	return problem.Holds(witness)
}

func (p *instance) againstRealTime(sweep *clock.Sweep) problem.Outcome {
	if p.realTimePrime {
		last := make(lastBegun, sweep.Predecessors.Len())
		for _, node := range sweep.Order {
			if ancestor, found := last.enter(p.Problem, node, sweep.Predecessors.Of(node)); found {
				return problem.Violated(ancestor, node)
			}
		}
	}
	return problem.Undecided()
}

// checkReaders is not final when the sweep forgot an update that turned out to matter.
func (p *instance) checkReaders(sweep *clock.Sweep, ordering *graph.Graph) (outcome problem.Outcome, final bool) {
	arbitration := ordering.Clone()
	var causes, rivals []problem.ID
	if p.arbitrated {
		arbitration.Edges, causes = slices.Grow(arbitration.Edges, len(p.Ops)), make([]problem.ID, 0, len(p.Ops))
	}
	finished := sweep.Run(p.budget, !p.arbitrated, func(reader problem.ID, past clock.Clock) bool {
		if !p.sources.Known(reader) {
			return true
		}
		source := p.sources.Of[reader]
		var behindSource clock.Clock
		if source != problem.Initial {
			behindSource = sweep.Of[source]
		}
		rivals = sweep.Latest(rivals[:0], p.Ops[reader].Key, past, behindSource)
		for _, rival := range rivals {
			if source == problem.Initial || !p.arbitrated && sweep.Sees(sweep.Of[rival], source) {
				outcome = problem.Violated(rival, reader)
				return false
			}
			if p.arbitrated {
				arbitration.Add(rival, source)
				causes = append(causes, reader)
			}
		}
		return true
	})
	if !finished {
		return outcome, true
	}
	witness := &problem.Ordering{ReadsFrom: readsFrom(p.sources.Of, p.sources.Needed)}
	if !p.arbitrated {
		return problem.Holds(witness), true
	}
	order, cycle := graph.Sort(arbitration.Predecessors(), len(p.Ops))
	if cycle != nil {
		return problem.Violated(p.suspects(cycle, arbitration.Edges[len(ordering.Edges):], causes)...), true
	}
	witness.Arbitration = p.updatesAmong(order, p.sources.Needed)
	return problem.Holds(witness), p.forgottenLose(sweep, graph.Places(order, arbitration.Nodes))
}

// forgottenLose reports whether each reader's source wins over all the updates
// that the sweep had forgotten by then, in case the reader saw them.
func (p *instance) forgottenLose(sweep *clock.Sweep, places []int32) bool {
	lastForgotten, counted := problem.Filled(p.Keys(), -1), 0
	for place, node := range sweep.Order {
		if int(node) >= len(p.Ops) || !p.sources.Known(node) || p.sources.Of[node] == problem.Initial {
			continue
		}
		forgotten := sweep.Forgotten(place)
		for _, update := range forgotten[counted:] {
			key := p.Ops[update].Key
			lastForgotten[key] = max(lastForgotten[key], places[update])
		}
		if counted = len(forgotten); lastForgotten[p.Ops[node].Key] > places[p.sources.Of[node]] {
			return false
		}
	}
	return true
}

// suspects returns the operations on a cycle and the readers behind its arbitration edges.
func (p *instance) suspects(cycle []graph.Node, edges []problem.Edge, causes []problem.ID) []problem.ID {
	suspects := graph.Operations(cycle, p.Problem)
	unexplained := map[problem.Edge]bool{}
	for i, to := range cycle {
		unexplained[problem.Edge{From: cycle[(i+1)%len(cycle)], To: to}] = true
	}
	for i, edge := range edges {
		if unexplained[edge] {
			suspects, unexplained[edge] = append(suspects, causes[i]), false
		}
	}
	return suspects
}

func readsFrom(sources []problem.ID, included []bool) []problem.Edge {
	edges := make([]problem.Edge, 0, len(sources)/2)
	for reader, source := range sources {
		if source >= problem.Initial && included[reader] {
			edges = append(edges, problem.Edge{From: source, To: problem.ID(reader)})
		}
	}
	return edges
}

func (p *instance) updatesAmong(order []graph.Node, included []bool) []problem.ID {
	return slices.DeleteFunc(slices.Clone(order), func(node graph.Node) bool {
		return int(node) >= len(p.Ops) || !included[node] || !p.Ops[node].Updates()
	})
}
