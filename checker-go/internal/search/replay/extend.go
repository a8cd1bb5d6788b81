package replay

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// extend finds a total order that has the level's edges and these, unless they close
// a cycle. It holds an indeterminate update only if one of these edges does.
func extend(in *strategy.Input, edges []problem.Edge, took map[problem.ID]history.Value) problem.Outcome {
	g, linked := in.Required().Clone(), make([]bool, len(in.Ops))
	g.Edges = append(g.Edges, edges...)
	for _, edge := range edges {
		linked[edge.From], linked[edge.To] = true, true
	}
	order, cycle := graph.Sort(g.Predecessors(), len(in.Ops))
	if cycle != nil {
		return problem.Undecided()
	}
	order = slices.DeleteFunc(order, func(node graph.Node) bool {
		return int(node) >= len(in.Ops) || in.Ops[node].Optional() && !linked[node]
	})
	return problem.Holds(&problem.Ordering{Serial: true, Total: order, Took: took})
}

// chain appends an edge from each operation to the next.
func chain(edges []problem.Edge, order []problem.ID) []problem.Edge {
	for i := 1; i < len(order); i++ {
		edges = append(edges, problem.Edge{From: order[i-1], To: order[i]})
	}
	return edges
}

// renamed returns the IDs that a part's operations have in the whole.
func renamed(inPart, inWhole []problem.ID) (ids []problem.ID) {
	for _, id := range inPart {
		ids = append(ids, inWhole[id])
	}
	return ids
}
