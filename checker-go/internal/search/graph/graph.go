// Package graph turns a level's rules into edges, and sorts them.
package graph

import (
	"iter"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A Node is an operation's ID or, above those, a barrier. A barrier between m
// nodes and n others stands for m×n edges.
type Node = int32

// A Graph is a growing list of edges.
type Graph struct {
	Nodes int
	Edges []problem.Edge
}

// Add orders from before to.
func (g *Graph) Add(from, to Node) { g.Edges = append(g.Edges, problem.Edge{From: from, To: to}) }

// NewBarrier adds a node that is no operation.
func (g *Graph) NewBarrier() Node {
	g.Nodes++
	return Node(g.Nodes - 1)
}

// Clone returns a graph that can grow apart from g.
func (g *Graph) Clone() *Graph { return &Graph{g.Nodes, slices.Clip(g.Edges)} }

// Predecessors lists the nodes with an edge to each node.
func (g *Graph) Predecessors() problem.Lists {
	return problem.Group(g.Nodes, func(add func(Node, Node)) {
		for _, edge := range g.Edges {
			add(edge.To, edge.From)
		}
	})
}

// Successors lists the nodes with an edge from each node.
func (g *Graph) Successors() problem.Lists {
	return problem.Group(g.Nodes, func(add func(Node, Node)) {
		for _, edge := range g.Edges {
			add(edge.From, edge.To)
		}
	})
}

// Sort orders the operations and their ancestors so that edges lead forward,
// keeping to the order of invocation where it can. If there is no such order
// it returns a cycle instead, in which each node has an edge from the next.
func Sort(predecessors problem.Lists, ops int) (order, cycle []Node) {
	return SortFrom(predecessors, func(yield func(Node) bool) {
		for id := Node(0); int(id) < ops && yield(id); {
			id++
		}
	})
}

// SortFrom is Sort for some nodes and their ancestors. It keeps to the order in
// which they are given where it can.
func SortFrom(predecessors problem.Lists, roots iter.Seq[Node]) (order, cycle []Node) {
	const done = -1
	// progress counts a node's predecessors that have been looked at, plus one.
	progress := make([]int32, predecessors.Len())
	order = make([]Node, 0, len(progress))
	var path []Node
	for root := range roots {
		if progress[root] == done {
			continue
		}
		path, progress[root] = append(path, root), 1
		for len(path) > 0 {
			node := path[len(path)-1]
			pending := predecessors.Of(node)[progress[node]-1:]
			if len(pending) == 0 {
				order, path, progress[node] = append(order, node), path[:len(path)-1], done
				continue
			}
			progress[node]++
			if next := pending[0]; progress[next] == 0 {
				path, progress[next] = append(path, next), 1
			} else if progress[next] != done {
				return nil, path[slices.Index(path, next):]
			}
		}
	}
	return order, nil
}

// Places inverts an order.
func Places(order []Node, nodes int) []int32 {
	places := make([]int32, nodes)
	for place, node := range order {
		places[node] = int32(place)
	}
	return places
}

// Operations returns the nodes that are not barriers.
func Operations(nodes []Node, p *problem.Problem) []problem.ID {
	return slices.DeleteFunc(slices.Clone(nodes), func(node Node) bool { return int(node) >= len(p.Ops) })
}
