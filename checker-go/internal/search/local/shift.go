package local

import "sop.example/sop/checker-go/internal/search/graph"

// A shift moves a node through the order in one direction. The nodes on its way
// that the graph keeps ahead of it are pushed along, and form a block with it.
type shift struct {
	node      graph.Node
	direction int32
	// distance counts the nodes that it passes or pushes.
	distance int32
	// change is the change in cost.
	change int32
}

const (
	earlier = -1
	later   = +1
)

// A shifter tries shifts on an order.
type shifter struct {
	*order
	epoch int32
	// pushedIn holds the epoch in which a node was found to be tied to the block.
	pushedIn []int32
	// rear holds the block's hindmost cell on each key.
	rear  []stamped
	block []graph.Node
	hops  []hop
}

type stamped struct{ cell, epoch int32 }

// A hop is an operation that changed places with a block in their key's ring.
type hop struct{ id, wasAfter int32 }

func newShifter(o *order) shifter {
	return shifter{order: o, pushedIn: make([]int32, len(o.place)), rear: make([]stamped, len(o.cells)-int(o.ops))}
}

func (s *shifter) begin(node graph.Node, direction int32) {
	s.epoch++
	s.block, s.hops = s.block[:0], s.hops[:0]
	s.push(node, direction)
}

func (s *shifter) push(node graph.Node, direction int32) {
	s.block = append(s.block, node)
	tied := s.successors
	if direction == earlier {
		tied = s.predecessors
	}
	for _, other := range tied.Of(node) {
		s.pushedIn[other] = s.epoch
	}
	if node < s.ops {
		if rear := &s.rear[s.cells[node].key]; rear.epoch != s.epoch {
			*rear = stamped{node, s.epoch}
		}
	}
}

// meet has the block push or pass the next node. It changes only the rings, and
// returns the change in cost.
func (s *shifter) meet(node graph.Node, direction int32) int32 {
	if s.pushedIn[node] == s.epoch {
		s.push(node, direction)
		return 0
	}
	if node >= s.ops {
		return 0
	}
	rear := s.rear[s.cells[node].key]
	if rear.epoch != s.epoch {
		return 0
	}
	was := s.burden(node)
	s.hops = append(s.hops, hop{node, s.cells[node].prev})
	if s.unlink(node); direction == later {
		s.link(node, s.cells[rear.cell].prev)
	} else {
		s.link(node, rear.cell)
	}
	return s.burden(node) - was
}

func (s *shifter) undo() {
	for i := len(s.hops) - 1; i >= 0; i-- {
		s.unlink(s.hops[i].id)
		s.link(s.hops[i].id, s.hops[i].wasAfter)
	}
}

// apply makes a shift, and leaves its block and its hops to be looked at.
func (s *shifter) apply(m shift) {
	s.begin(m.node, m.direction)
	free := s.place[m.node]
	put := func(node graph.Node) { s.nodes[free], s.place[node], free = node, free, free+m.direction }
	for at, left := free+m.direction, m.distance; left > 0; at, left = at+m.direction, left-1 {
		node := s.nodes[at]
		if s.meet(node, m.direction); s.pushedIn[node] != s.epoch {
			put(node)
		}
	}
	for _, node := range s.block {
		put(node)
	}
}
