package partial

import (
	"iter"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// An arc is an edge of the ordering that a choice added, or an edge of the
// arbitration that a reader's result forces.
type arc struct {
	problem.Edge
	choice int32
	reader problem.ID
}

func (a arc) isFixed() bool { return a.choice == noChoice && a.reader == noReader }

// A liveOrder keeps a topological order while arcs come and go.
type liveOrder struct {
	fixed problem.Lists
	nodes []graph.Node
	place []int32
	// arcs is a stack, threaded into a list for each node that they lead to.
	arcs     []arc
	previous []int32
	lastInto []int32

	// seenIn and via are scratch space for add.
	seenIn []int32
	epoch  int32
	via    []arc
	queue  []graph.Node
}

const (
	noArc    int32      = -1
	noReader problem.ID = -1
)

func newLiveOrder(fixed problem.Lists, order []graph.Node) *liveOrder {
	n := fixed.Len()
	return &liveOrder{
		fixed: fixed, nodes: order, place: graph.Places(order, n),
		lastInto: problem.Filled(n, noArc), seenIn: make([]int32, n), via: make([]arc, n),
	}
}

// add inserts the arc, or returns the arcs with which it would close a cycle,
// itself among them. It also returns the steps that it took.
func (o *liveOrder) add(a arc) (cycle []arc, steps int) {
	if first, last := o.place[a.To], o.place[a.From]; first < last {
		if o.reachesBack(a.From, a.To) {
			cycle = append(cycle, a)
			for node := a.To; node != a.From; node = o.via[node].To {
				if !o.via[node].isFixed() {
					cycle = append(cycle, o.via[node])
				}
			}
			return cycle, len(o.queue) / 4
		}
		steps = len(o.queue)/4 + int(last-first)/32
		o.moveReachedFirst(first, last)
	}
	o.arcs, o.previous = append(o.arcs, a), append(o.previous, o.lastInto[a.To])
	o.lastInto[a.To] = int32(len(o.arcs) - 1)
	return nil, steps
}

// chosenInto yields the arcs that choices have added to a node, latest first.
func (o *liveOrder) chosenInto(node graph.Node) iter.Seq[arc] {
	return func(yield func(arc) bool) {
		for at := o.lastInto[node]; at != noArc; at = o.previous[at] {
			if o.arcs[at].choice != noChoice && !yield(o.arcs[at]) {
				return
			}
		}
	}
}

// truncate removes the arcs after the first few. The order stays topological.
func (o *liveOrder) truncate(length int) {
	for i := len(o.arcs) - 1; i >= length; i-- {
		o.lastInto[o.arcs[i].To] = o.previous[i]
	}
	o.arcs, o.previous = o.arcs[:length], o.previous[:length]
}

// reachesBack marks the ancestors of from that are not before goal in the
// order, and reports whether goal is one.
func (o *liveOrder) reachesBack(from, goal graph.Node) bool {
	o.epoch++
	o.queue, o.seenIn[from] = append(o.queue[:0], from), o.epoch
	follow := func(a arc) {
		if o.seenIn[a.From] != o.epoch && o.place[a.From] >= o.place[goal] {
			o.queue, o.seenIn[a.From], o.via[a.From] = append(o.queue, a.From), o.epoch, a
		}
	}
	for i := 0; i < len(o.queue) && o.seenIn[goal] != o.epoch; i++ {
		node := o.queue[i]
		for _, before := range o.fixed.Of(node) {
			follow(arc{problem.Edge{From: before, To: node}, noChoice, noReader})
		}
		for at := o.lastInto[node]; at != noArc; at = o.previous[at] {
			follow(o.arcs[at])
		}
	}
	return o.seenIn[goal] == o.epoch
}

func (o *liveOrder) moveReachedFirst(first, last int32) {
	next, others := first, o.queue[:0]
	for _, node := range o.nodes[first : last+1] {
		if o.seenIn[node] == o.epoch {
			o.nodes[next], o.place[node] = node, next
			next++
		} else {
			others = append(others, node)
		}
	}
	for _, node := range others {
		o.nodes[next], o.place[node] = node, next
		next++
	}
	o.queue = others
}
