package local

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// An order is a total order that follows a graph, and in which readers may be wrong.
type order struct {
	predecessors, successors problem.Lists
	nodes                    []graph.Node
	// place is where each node is, and home where it was at first.
	place, home []int32
	// cells has the operations, and then each key's initial value.
	cells []cell
	ops   int32
}

// A cell is a member of the ring that holds one key's operations in order.
type cell struct {
	problem.Offer
	wants      problem.Symbol
	key        int32
	prev, next int32
	// weight is what it costs if the cell reads wrongly.
	weight int32
	// conditional marks a CAS that need not be in the ordering. It is in where it
	// reads rightly, and elsewhere has neither cost nor effect.
	conditional bool
}

// unwritten is a symbol that nothing offers.
const unwritten problem.Symbol = -1

func newOrder(p *problem.Problem, g *graph.Graph, needed []bool, arrange func([]graph.Node, problem.Lists)) *order {
	o := &order{predecessors: g.Predecessors(), successors: g.Successors(), ops: int32(len(p.Ops))}
	o.nodes, _ = graph.Sort(o.predecessors, len(p.Ops))
	arrange(o.nodes, o.predecessors)
	o.place, o.cells = graph.Places(o.nodes, g.Nodes), make([]cell, len(p.Ops)+p.Keys())
	o.home = slices.Clone(o.place)
	for key, initial := range p.Initials {
		head := o.ops + int32(key)
		o.cells[head] = cell{Offer: initial, key: int32(key), prev: head, next: head}
	}
	for _, id := range o.nodes {
		if id >= o.ops {
			continue
		}
		op, c := &p.Ops[id], &o.cells[id]
		*c = cell{Offer: op.Offer, wants: op.Wants, key: op.Key, conditional: op.Reads() && !needed[id]}
		if op.Reads() && needed[id] {
			c.weight = 1
		}
		if p.Siblings[id] != nil {
			c.wants = unwritten
		}
		o.link(id, o.cells[o.ops+op.Key].prev)
	}
	return o
}

func (c *cell) alwaysUpdates() bool { return c.Value != problem.NoSymbol && !c.conditional }

func (c *cell) cost(current problem.Offer) int32 {
	if current.Serves(c.wants) {
		return 0
	}
	return c.weight
}

// leaves returns the key's value after the cell, given the one before.
func (c *cell) leaves(current problem.Offer) problem.Offer {
	if c.alwaysUpdates() || c.conditional && current.Serves(c.wants) {
		return c.Offer
	}
	return current
}

func (o *order) link(id, after int32) {
	c, before := &o.cells[id], o.cells[after].next
	c.prev, c.next, o.cells[after].next, o.cells[before].prev = after, before, id, id
}

func (o *order) unlink(id int32) {
	c := &o.cells[id]
	o.cells[c.prev].next, o.cells[c.next].prev = c.next, c.prev
}

// source returns the update, or the initial value, that an operation sees.
func (o *order) source(id problem.ID) int32 {
	source, sawConditional := o.cells[id].prev, false
	for ; !o.cells[source].alwaysUpdates(); source = o.cells[source].prev {
		sawConditional = sawConditional || o.cells[source].conditional
	}
	for at := o.cells[source].next; sawConditional && at != id; at = o.cells[at].next {
		if c := &o.cells[at]; c.conditional && o.cells[source].Serves(c.wants) {
			source = at
		}
	}
	return source
}

func (o *order) seenBy(id problem.ID) problem.Offer { return o.cells[o.source(id)].Offer }

// burden is what the order costs with an operation, less what it would cost without.
func (o *order) burden(id problem.ID) int32 {
	c, without := &o.cells[id], o.seenBy(id)
	burden := c.cost(without)
	for with := c.leaves(without); with != without; {
		c = &o.cells[c.next]
		burden += c.cost(with) - c.cost(without)
		with, without = c.leaves(with), c.leaves(without)
	}
	return burden
}

// reset puts the nodes between two places back in their first order.
func (o *order) reset(low, high int32) {
	window, last := o.nodes[low:high], map[int32]int32{}
	for _, id := range slices.Backward(window) {
		if id < o.ops {
			last[o.cells[id].key] = o.cells[id].prev
			o.unlink(id)
		}
	}
	slices.SortFunc(window, func(a, b graph.Node) int { return int(o.home[a] - o.home[b]) })
	for i, id := range window {
		if o.place[id] = low + int32(i); id < o.ops {
			o.link(id, last[o.cells[id].key])
			last[o.cells[id].key] = id
		}
	}
}

// total returns the operations that are in the ordering.
func (o *order) total() []problem.ID {
	total := make([]problem.ID, 0, o.ops)
	for _, id := range o.nodes {
		if id < o.ops && (!o.cells[id].conditional || o.seenBy(id).Serves(o.cells[id].wants)) {
			total = append(total, id)
		}
	}
	return total
}
