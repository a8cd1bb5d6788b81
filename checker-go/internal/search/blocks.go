package search

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/verdict"
)

const blockComponents = "block-components"

// decideBlockComponents is for a total order with known sources. Merge each
// update with its readers into one node of the required graph, a block. The
// strongly connected components can then stand one after another, and none is in
// another's way. So the level holds if it holds on each. The more clients there
// are, the harder the whole is to search, and the smaller its components are.
func decideBlockComponents(in *strategy.Input) problem.Outcome {
	c := strategy.Kept(in, newComponents)
	if c.cycle != nil {
		return problem.Violated(graph.Operations(c.cycle, in.Problem)...)
	}
	others := func(s *strategy.Strategy) bool { return s.Name != blockComponents }
	cutter := in.NewCutter()
	for at := 0; at < len(c.open) && in.Budget.Spend(32); at++ {
		members := c.members.Of(c.open[at])
		ids := slices.Sorted(slices.Values(members))
		outcome := in.Delegate(&strategy.Input{Problem: cutter.Part(ids), Level: in.Level, Effort: in.Effort}, others)
		switch outcome.Valid {
		case verdict.Violated:
			return problem.Violated(inWhole(outcome.Suspects, ids)...)
		case verdict.Holds:
			copy(members, inWhole(outcome.Ordering.Total, ids))
			c.open[at] = solved
		}
	}
	if c.open = slices.DeleteFunc(c.open, func(component int32) bool { return component == solved }); len(c.open) > 0 {
		return problem.Undecided()
	}
	return problem.Holds(&problem.Ordering{Serial: true, Total: c.members.All()})
}

// components holds the needed operations, component by component.
type components struct {
	// members are in a valid order, except in the open components.
	members problem.Lists
	open    []int32
	// cycle is set instead if the required and the reads-from edges have one.
	cycle []graph.Node
}

const solved = -1

func newComponents(in *strategy.Input) *components {
	sources, g := in.Sources(), in.Required().Clone()
	g.AddReadsFrom(sources)
	in.Budget.Spend(len(g.Edges))
	order, cycle := graph.Sort(g.Predecessors(), len(in.Ops))
	if cycle != nil {
		return &components{cycle: cycle}
	}
	mergeBlocks(g, in.Problem, sources)
	component, count := graph.Components(g.Predecessors())
	c := &components{members: problem.Group(int(count), func(add func(int32, problem.ID)) {
		for _, node := range order {
			if int(node) < len(in.Ops) && sources.Needed[node] {
				add(component[node], node)
			}
		}
	})}
	latest := problem.Filled(in.Keys(), problem.Initial)
	for _, id := range c.members.All() {
		op := &in.Ops[id]
		if op.Reads() && sources.Of[id] != latest[op.Key] && (len(c.open) == 0 || c.open[len(c.open)-1] != component[id]) {
			c.open = append(c.open, component[id])
		}
		if op.Updates() {
			latest[op.Key] = id
		}
	}
	return c
}

// mergeBlocks adds an edge from each reader back to its source. An initial value
// gets a node, which is before the updates of its key.
func mergeBlocks(g *graph.Graph, p *problem.Problem, sources *problem.Sources) {
	initials := graph.Node(g.Nodes)
	g.Nodes += p.Keys()
	for id := range problem.ID(len(p.Ops)) {
		source, initial := sources.Of[id], initials+p.Ops[id].Key
		if source == problem.Initial || p.Ops[id].Updates() {
			g.Add(initial, id)
		}
		if source == problem.Initial {
			source = initial
		}
		if sources.Known(id) {
			g.Add(id, source)
		}
	}
}

// inWhole renames, in place, the operations of the part that was cut out by ids.
func inWhole(inPart, ids []problem.ID) []problem.ID {
	for i, id := range inPart {
		inPart[i] = ids[id]
	}
	return inPart
}
