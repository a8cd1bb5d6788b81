package local

import (
	"math"
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

const (
	// leastHops and leastBlock bound a shift. Every other repair doubles them, every
	// fourth doubles them again, and so on, up to doublings times.
	leastHops, leastBlock, doublings = 16, 12, 4
	// nearestProviders is how many on each side of a reader are tried as its source.
	nearestProviders = 2
	// drifts is how many operations near a stubborn reader are shifted before each
	// repair, at no cost, to make room.
	drifts = 2
)

// A reach bounds the shifts to try.
type reach struct {
	hops, block int
	distance    int32
	// mending, unless it is Initial, is a reader that a shift must make right.
	mending problem.ID
}

// repair weighs shifts of a wrong reader, of the update that it sees, and of those
// that it should see.
func (s *search) repair(reader problem.ID) {
	scale := bits.TrailingZeros32(s.random.Uint32() | 1<<doublings)
	r := reach{hops: leastHops << scale, block: leastBlock << scale, distance: math.MaxInt32, mending: problem.Initial}
	for i := 0; i < drifts && s.cells[reader].weight > 1; i++ {
		if s.driftNear(reader, r); !s.isWrong(reader) {
			return
		}
	}
	if s.random.IntN(4) == 0 {
		r.mending = reader
	}
	s.best, s.ties = shift{change: 1}, 0
	for _, direction := range [...]int32{earlier, later} {
		s.try(reader, direction, r)
		if source := s.source(reader); source < s.ops {
			s.try(source, direction, reach{r.hops / 4, r.block, r.distance, r.mending})
		}
		s.tryProviders(reader, direction, r)
	}
	if s.best.change < 0 || s.best.change == 0 && s.random.IntN(2) == 0 {
		s.commit()
	} else {
		s.raise(reader)
	}
}

func (s *search) driftNear(reader problem.ID, r reach) {
	at := int(s.place[reader]) + s.random.IntN(2*r.hops+1) - r.hops
	if at < 0 || at >= len(s.nodes) {
		return
	}
	s.best, s.ties, r.hops = shift{}, 0, leastHops/2
	if s.try(s.nodes[at], int32(s.random.IntN(2)*2-1), r); s.best.distance > 0 {
		s.commit()
	}
}

// tryProviders tries to bring the reader an update of its value from one side.
func (s *search) tryProviders(reader problem.ID, side int32, r reach) {
	id, wants, left := reader, s.cells[reader].wants, nearestProviders
	r.hops *= 4
	for steps := 0; left > 0 && steps < r.hops; steps++ {
		if side == earlier {
			id = s.cells[id].prev
		} else {
			id = s.cells[id].next
		}
		if id >= s.ops {
			break
		}
		if s.cells[id].Serves(wants) {
			left, r.distance = left-1, (s.place[id]-s.place[reader])*side
			s.try(id, -side, r)
		}
	}
}

// try weighs every shift of a node in one direction.
func (s *search) try(node graph.Node, direction int32, r reach) {
	s.begin(node, direction)
	m := shift{node: node, direction: direction}
	room := s.place[node]
	if direction == later {
		room = int32(len(s.nodes)) - 1 - room
	}
	for room = min(room, r.distance); m.distance < room && len(s.block) <= r.block && len(s.hops) < r.hops; {
		hops := len(s.hops)
		m.distance++
		m.change += s.meet(s.nodes[s.place[node]+direction*m.distance], direction)
		if len(s.hops) == hops || m.change > s.best.change || r.mending != problem.Initial && s.isWrong(r.mending) {
			continue
		}
		if m.change < s.best.change {
			s.ties = 0
		}
		if s.ties++; s.ties == 1 || s.random.IntN(s.ties) == 0 {
			s.best = m
		}
	}
	s.undo()
	s.budget.Spend(1 + int(m.distance)/32 + len(s.hops)/3)
}
