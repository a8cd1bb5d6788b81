// Package local looks for a total order of a register's operations by local
// search. It starts from an order that follows the level's rules, and shifts
// operations until no reader is wrong. Where a depth-first search must undo all
// that follows a mistake, this one mends the mistake in place.
package local

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// FromRealTime starts from the order of invocation.
func FromRealTime(in *strategy.Input) problem.Outcome {
	type fromRealTime struct{ *search }
	return strategy.Kept(in, func(in *strategy.Input) *fromRealTime {
		return &fromRealTime{newSearch(in, func([]graph.Node, problem.Lists) {})}
	}).run(in)
}

// FromAlignedSessions starts with every process spread over the whole order. A
// client that timed out goes on as a new process, so this has more operations to
// choose from at each point than real time had.
func FromAlignedSessions(in *strategy.Input) problem.Outcome { return aligned(in).run(in) }

// NearlyTotal returns where FromAlignedSessions stands after another go: an
// order of the operations in which few readers are wrong.
func NearlyTotal(in *strategy.Input) []problem.ID {
	FromAlignedSessions(in)
	return aligned(in).total()
}

func aligned(in *strategy.Input) *search {
	return strategy.Kept(in, func(in *strategy.Input) *search {
		return newSearch(in, func(nodes []graph.Node, predecessors problem.Lists) { align(in.Problem, nodes, predecessors) })
	})
}

// align sorts the nodes by how far along in its session each is, and keeps them
// after their predecessors.
func align(p *problem.Problem, nodes []graph.Node, predecessors problem.Lists) {
	length, progress := make([]float64, p.Processes), make([]float64, predecessors.Len())
	for id := range p.Ops {
		progress[id] = length[p.Ops[id].Process] + 0.5
		length[p.Ops[id].Process]++
	}
	for _, node := range nodes {
		if int(node) < len(p.Ops) {
			progress[node] /= length[p.Ops[node].Process]
		}
		for _, before := range predecessors.Of(node) {
			progress[node] = max(progress[node], progress[before])
		}
	}
	slices.SortStableFunc(nodes, func(a, b graph.Node) int { return cmp.Compare(progress[a], progress[b]) })
}
