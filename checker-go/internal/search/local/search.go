package local

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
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

// A search is Morris's breakout method: it makes the best shift for a wrong
// reader or, if all would cost more than they save, raises that reader's weight.
type search struct {
	shifter
	budget *limit.Budget
	random *rand.Rand
	// wrong has all the wrong readers, and some that no longer are.
	wrong  []problem.ID
	listed []bool
	// heavy has the readers whose weight is raised, and raises counts toward lowering them.
	heavy  []problem.ID
	raises int

	// best is the best shift so far for one repair, drawn from among ties.
	best shift
	ties int
}

// newSearch lets arrange change the first order, which it must keep topological.
func newSearch(in *strategy.Input, arrange func(nodes []graph.Node, predecessors problem.Lists)) *search {
	o := newOrder(in.Problem, in.Required(), in.Sources().Needed, arrange)
	s := &search{shifter: newShifter(o), random: rand.New(rand.NewPCG(0, 0)), listed: make([]bool, len(in.Ops))}
	for id := range s.ops {
		s.check(id)
	}
	in.Budget.Spend(2 * len(in.Ops))
	return s
}

func (s *search) run(in *strategy.Input) problem.Outcome {
	// A short history has few orders, and is better left to a complete search.
	patience := in.Effort.Scale(16 * int64(s.ops))
	for s.budget = in.Budget; len(s.wrong) > 0; {
		at := s.random.IntN(len(s.wrong))
		switch reader := s.wrong[at]; {
		case !s.isWrong(reader):
			s.wrong[at] = s.wrong[len(s.wrong)-1]
			s.wrong, s.listed[reader] = s.wrong[:len(s.wrong)-1], false
		case patience == 0 || !s.budget.Spend(1):
			return problem.Undecided()
		default:
			patience--
			s.repair(reader)
		}
	}
	return problem.Holds(&problem.Ordering{Serial: true, Total: s.total()})
}

func (s *search) isWrong(id problem.ID) bool {
	return s.cells[id].weight > 0 && s.cells[id].cost(s.seenBy(id)) > 0
}

func (s *search) check(id problem.ID) {
	if !s.listed[id] && s.isWrong(id) {
		s.listed[id], s.wrong = true, append(s.wrong, id)
	}
}

// checkFrom checks an operation, and the readers that it could be the source of.
func (s *search) checkFrom(node graph.Node) {
	if node >= s.ops {
		return
	}
	s.check(node)
	for id := s.cells[node].next; id < s.ops; id = s.cells[id].next {
		if s.check(id); s.cells[id].alwaysUpdates() {
			break
		}
	}
}

// A reach bounds the shifts to try.
type reach struct {
	hops, block int
	distance    int32
	// mending, unless it is Initial, is a reader that a shift must make right.
	mending problem.ID
}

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

func (s *search) commit() {
	s.apply(s.best)
	for _, node := range s.block {
		s.checkFrom(node)
	}
	for _, h := range s.hops {
		s.checkFrom(h.id)
	}
	s.budget.Spend(len(s.hops) / 2)
}

// raise adds to a reader's weight. Now and then it lowers all that are raised, a
// little more slowly than they rise.
func (s *search) raise(reader problem.ID) {
	if s.cells[reader].weight++; s.cells[reader].weight == 2 {
		s.heavy = append(s.heavy, reader)
	}
	if s.raises++; s.raises < (len(s.heavy)+10)*6/5 {
		return
	}
	for _, id := range s.heavy {
		s.cells[id].weight--
	}
	s.raises, s.heavy = 0, slices.DeleteFunc(s.heavy, func(id problem.ID) bool { return s.cells[id].weight == 1 })
}
