package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/model"
)

// checkKnownSources tests the least ordering on the readers whose source is
// known. It holds when none of them is contradicted.
func (p *problem) checkKnownSources() model.Outcome {
	ordering := p.required.Clone()
	ordering.AddReadsFrom(p.sources)
	if len(p.required.Edges) == 0 && !p.realTimePrime {
		return p.checkForest(ordering)
	}
	// A wider margin is needed only when arbitration strays far from real time.
	for margin := int32(256); ; margin = min(margin, 1<<26) * 16 {
		sweep, cycle := clock.NewSweep(p.Model, ordering, p.sources.Needed)
		if cycle != nil {
			return model.Violated(graph.Operations(cycle, p.Model)...)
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
func (p *problem) checkForest(ordering *graph.Graph) model.Outcome {
	order, cycle := graph.Sort(ordering.Predecessors(), len(p.Ops))
	if cycle != nil {
		return model.Violated(graph.Operations(cycle, p.Model)...)
	}
	witness := &model.Ordering{ReadsFrom: readsFrom(p.sources.Of, p.sources.Needed)}
	if p.arbitrated {
		witness.Arbitration = p.updatesAmong(order, p.sources.Needed)
	}
	return model.Holds(witness)
}

func (p *problem) againstRealTime(sweep *clock.Sweep) model.Outcome {
	if p.realTimePrime {
		last := make(lastBegun, sweep.Predecessors.Len())
		for _, node := range sweep.Order {
			if ancestor, found := last.enter(p.Model, node, sweep.Predecessors.Of(node)); found {
				return model.Violated(ancestor, node)
			}
		}
	}
	return model.Undecided()
}

// checkReaders is not final when the sweep forgot an update that turned out to matter.
func (p *problem) checkReaders(sweep *clock.Sweep, ordering *graph.Graph) (outcome model.Outcome, final bool) {
	arbitration := ordering.Clone()
	var causes, rivals []model.ID
	if p.arbitrated {
		arbitration.Edges, causes = slices.Grow(arbitration.Edges, len(p.Ops)), make([]model.ID, 0, len(p.Ops))
	}
	finished := sweep.Run(p.effort.Unbounded(), !p.arbitrated, func(reader model.ID, past clock.Clock) bool {
		if !p.sources.Known(reader) {
			return true
		}
		source := p.sources.Of[reader]
		var behindSource clock.Clock
		if source != model.Initial {
			behindSource = sweep.Of[source]
		}
		rivals = sweep.Latest(rivals[:0], p.Ops[reader].Key, past, behindSource)
		for _, rival := range rivals {
			if source == model.Initial || !p.arbitrated && sweep.Sees(sweep.Of[rival], source) {
				outcome = model.Violated(rival, reader)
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
	witness := &model.Ordering{ReadsFrom: readsFrom(p.sources.Of, p.sources.Needed)}
	if !p.arbitrated {
		return model.Holds(witness), true
	}
	order, cycle := graph.Sort(arbitration.Predecessors(), len(p.Ops))
	if cycle != nil {
		return model.Violated(p.suspects(cycle, arbitration.Edges[len(ordering.Edges):], causes)...), true
	}
	witness.Arbitration = p.updatesAmong(order, p.sources.Needed)
	return model.Holds(witness), p.forgottenLose(sweep, graph.Places(order, arbitration.Nodes))
}

// forgottenLose reports whether each reader's source wins over all the updates
// that the sweep had forgotten by then, in case the reader saw them.
func (p *problem) forgottenLose(sweep *clock.Sweep, places []int32) bool {
	lastForgotten, counted := model.Filled(p.Keys(), -1), 0
	for place, node := range sweep.Order {
		if int(node) >= len(p.Ops) || !p.sources.Known(node) || p.sources.Of[node] == model.Initial {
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
func (p *problem) suspects(cycle []graph.Node, edges []model.Edge, causes []model.ID) []model.ID {
	suspects := graph.Operations(cycle, p.Model)
	unexplained := map[model.Edge]bool{}
	for i, to := range cycle {
		unexplained[model.Edge{From: cycle[(i+1)%len(cycle)], To: to}] = true
	}
	for i, edge := range edges {
		if unexplained[edge] {
			suspects, unexplained[edge] = append(suspects, causes[i]), false
		}
	}
	return suspects
}

func readsFrom(sources []model.ID, included []bool) []model.Edge {
	edges := make([]model.Edge, 0, len(sources)/2)
	for reader, source := range sources {
		if source >= model.Initial && included[reader] {
			edges = append(edges, model.Edge{From: source, To: model.ID(reader)})
		}
	}
	return edges
}

func (p *problem) updatesAmong(order []graph.Node, included []bool) []model.ID {
	return slices.DeleteFunc(slices.Clone(order), func(node graph.Node) bool {
		return int(node) >= len(p.Ops) || !included[node] || !p.Ops[node].Updates()
	})
}
