package learn

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/sat"
)

// An atom says that From is before To in the total order and, if visible, in the
// ordering too.
type atom struct {
	problem.Edge
	visible bool
}

func before(from, to graph.Node) atom    { return atom{problem.Edge{From: from, To: to}, false} }
func visibleTo(from, to graph.Node) atom { return atom{problem.Edge{From: from, To: to}, true} }

// A link is one end's view of an edge that a true literal stands for.
type link struct {
	other   graph.Node
	literal sat.Literal
	visible bool
}

// A side is the graph as seen from its edges' heads, or from their tails.
type side struct {
	required problem.Lists
	asserted [][]link
}

// An order is a total order that follows the required and the asserted edges.
// Retracting an edge leaves it as it is.
type order struct {
	into, outOf side
	nodes       []graph.Node
	place       []int32
	work        int

	// reachedIn holds the epoch of the latest search to reach each node, and via the link back.
	reachedIn []int32
	epoch     int32
	via       []link
	reached   []graph.Node
}

const noLiteral sat.Literal = -1

// newOrder takes the nodes as wished, but each after its ancestors.
func newOrder(g *graph.Graph, wished []graph.Node) *order {
	predecessors := g.Predecessors()
	nodes, _ := graph.SortFrom(predecessors, slices.Values(wished))
	return &order{
		into: side{predecessors, make([][]link, g.Nodes)}, outOf: side{g.Successors(), make([][]link, g.Nodes)},
		nodes: nodes, place: graph.Places(nodes, g.Nodes), reachedIn: make([]int32, g.Nodes), via: make([]link, g.Nodes),
	}
}

func (o *order) add(a atom, l sat.Literal) {
	o.into.asserted[a.To] = append(o.into.asserted[a.To], link{a.From, l, a.visible})
	o.outOf.asserted[a.From] = append(o.outOf.asserted[a.From], link{a.To, l, a.visible})
}

// remove takes back the latest edge.
func (o *order) remove(a atom) {
	into, outOf := o.into.asserted[a.To], o.outOf.asserted[a.From]
	o.into.asserted[a.To], o.outOf.asserted[a.From] = into[:len(into)-1], outOf[:len(outOf)-1]
}

// reaches looks for a path with the fewest asserted edges, backward or forward
// as the goal lies. If there is none, it has marked all that it reached short of the goal.
func (o *order) reaches(start, goal graph.Node, visibleOnly bool) bool {
	edges, low, high := &o.outOf, o.place[start], o.place[goal]
	if low > high {
		edges, low, high = &o.into, high, low
	}
	o.epoch++
	o.reached, o.reachedIn[start] = append(o.reached[:0], start), o.epoch
	follow := func(from graph.Node, l link) {
		if place := o.place[l.other]; low <= place && place <= high && o.reachedIn[l.other] != o.epoch {
			o.reached, o.reachedIn[l.other], o.via[l.other] = append(o.reached, l.other), o.epoch, link{other: from, literal: l.literal}
		}
	}
	for required, asserted := 0, 0; asserted < len(o.reached) && o.reachedIn[goal] != o.epoch; {
		for layer := required; asserted < layer; asserted++ {
			for _, l := range edges.asserted[o.reached[asserted]] {
				if o.work++; l.visible || !visibleOnly {
					follow(o.reached[asserted], l)
				}
			}
		}
		for ; required < len(o.reached) && o.reachedIn[goal] != o.epoch; required++ {
			for _, other := range edges.required.Of(o.reached[required]) {
				o.work += 2
				follow(o.reached[required], link{other: other, literal: noLiteral})
			}
		}
	}
	return o.reachedIn[goal] == o.epoch
}

// denyPath appends the negation of each literal on the path that reaches found.
func (o *order) denyPath(clause []sat.Literal, goal graph.Node) []sat.Literal {
	for node := goal; node != o.reached[0]; node = o.via[node].other {
		if l := o.via[node].literal; l != noLiteral {
			clause = append(clause, l.Not())
		}
	}
	return clause
}

// movePast moves all that a failed search reached to the far side of its goal.
func (o *order) movePast(goal graph.Node) {
	free, last, step := o.place[o.reached[0]], o.place[goal], int32(1)
	if free > last {
		step = -1
	}
	put := func(node graph.Node) { o.nodes[free], o.place[node], free = node, free, free+step }
	o.reached = o.reached[:0]
	for at := free; at != last+step; at += step {
		if node := o.nodes[at]; o.reachedIn[node] == o.epoch {
			o.reached = append(o.reached, node)
		} else {
			put(node)
		}
		o.work++
	}
	for _, node := range o.reached {
		put(node)
	}
}
