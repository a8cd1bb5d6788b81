package serial

import (
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A greedy search looks for a linearization of one key with nothing set up: no
// sources, no memo and no trail. On a calm history that takes a fraction of the
// time that the full search needs to get ready. It soon gives up.
type greedy struct {
	ops      []problem.Op
	byEnd    []problem.ID
	optional []problem.ID
	order    []problem.ID
}

// A prefix is all of a greedy search's state, so going back to one takes no undoing.
type prefix struct {
	// pending has bit i set if operation begun-1-i is acknowledged and not placed.
	pending uint64
	// spent has a bit for each optional operation that is placed.
	spent uint64
	progress
	placed  int32
	current problem.Offer
	tried   move
}

const (
	// greedyMemory is how many prefixes it can go back.
	greedyMemory = 16
	// greedyPatience is how many steps it may take without getting further.
	greedyPatience = 200
	maskBits       = 64
)

// Greedy looks for a linearization with almost no backtracking.
func Greedy(in *strategy.Input) problem.Outcome {
	p := in.Problem
	g := greedy{ops: p.Ops, byEnd: p.ByEnd()}
	optional := len(g.ops) - len(g.byEnd)
	if p.Keys() != 1 || p.Siblings != nil || optional > maskBits {
		return problem.Undecided()
	}
	g.order, g.optional = make([]problem.ID, len(g.ops)), make([]problem.ID, 0, optional)
	for id := 0; len(g.optional) < optional; id++ {
		if g.ops[id].Optional() {
			g.optional = append(g.optional, problem.ID(id))
		}
	}
	return g.run(p.Initials[0])
}

func (g *greedy) run(initial problem.Offer) problem.Outcome {
	ring := [greedyMemory]prefix{{current: initial}}
	depth, oldest, furthest := 0, 0, int32(0)
	for stalled, fits := 0, g.advance(&ring[0]); fits && depth >= oldest && stalled < greedyPatience; stalled++ {
		s := &ring[depth%greedyMemory]
		if int(s.urgentAt) == len(g.byEnd) {
			return problem.Holds(&problem.Ordering{Serial: true, Total: g.order[:s.placed]})
		}
		if s.urgentAt > furthest {
			furthest, stalled = s.urgentAt, 0
		}
		if s.tried = g.nextMove(s); s.tried == noMove {
			depth--
			continue
		}
		depth++
		next := &ring[depth%greedyMemory]
		*next, oldest = *s, max(oldest, depth-greedyMemory+1)
		g.apply(next)
		fits = g.advance(next)
	}
	return problem.Undecided()
}

// nextMove returns the first move after the one tried, in the search's plain order.
func (g *greedy) nextMove(s *prefix) move {
	urgent, best := &g.ops[g.byEnd[s.urgentAt]], noMove
	consider := func(t tier, rank, subject int32) {
		if candidate := newMove(t, rank, subject); candidate > s.tried {
			best = min(best, candidate)
		}
	}
	// wanted may have false positives, which only waste a move.
	var wanted uint64
	for rest := s.pending; rest != 0; rest &= rest - 1 {
		id := s.begun - 1 - problem.ID(bits.TrailingZeros64(rest))
		switch op := &g.ops[id]; {
		case op.Reads() && !s.current.Serves(op.Wants):
			wanted |= bitOf(op.Wants)
		case op.Reads():
			consider(earlyCAS, op.End, id)
		case urgent.Reads() && op.Serves(urgent.Wants):
			consider(servesUrgent, op.End, id)
		default:
			consider(anyUpdate, op.End, id)
		}
	}
	for i := 0; best == noMove && i < len(g.optional) && g.optional[i] < s.begun; i++ {
		op := &g.ops[g.optional[i]]
		if wanted&(bitOf(op.Value)|bitOf(op.Tagged)) != 0 && s.spent>>i&1 == 0 && (!op.Reads() || s.current.Serves(op.Wants)) {
			consider(anyOptional, 0, int32(i))
		}
	}
	return best
}

func bitOf(symbol problem.Symbol) uint64 { return 1 << (symbol & (maskBits - 1)) }

func (g *greedy) apply(s *prefix) {
	id := s.tried.subject()
	if s.tried.tier() == anyOptional {
		s.spent, id = s.spent|1<<id, g.optional[id]
	} else {
		s.pending &^= 1 << (s.begun - 1 - id)
	}
	g.place(s, id)
	s.current, s.tried = g.ops[id].Offer, 0
	for rest := s.pending; rest != 0; rest &= rest - 1 {
		if id := s.begun - 1 - problem.ID(bits.TrailingZeros64(rest)); g.placeIfServed(s, id) {
			s.pending &^= rest & -rest
		}
	}
}

// advance moves on to the first completion that is not placed. It returns false
// if an operation has been pending for longer than the mask can hold.
func (g *greedy) advance(s *prefix) bool {
	for ; int(s.urgentAt) < len(g.byEnd); s.urgentAt++ {
		urgent := g.byEnd[s.urgentAt]
		for end := g.ops[urgent].End; int(s.begun) < len(g.ops) && g.ops[s.begun].Start < end; s.begun++ {
			if s.pending>>(maskBits-1) != 0 {
				return false
			}
			if s.pending <<= 1; !g.ops[s.begun].Optional() && !g.placeIfServed(s, s.begun) {
				s.pending |= 1
			}
		}
		if s.pending>>uint32(s.begun-1-urgent)&1 != 0 {
			break
		}
	}
	return true
}

func (g *greedy) placeIfServed(s *prefix, id problem.ID) bool {
	op := &g.ops[id]
	served := !op.Updates() && s.current.Serves(op.Wants)
	if served {
		g.place(s, id)
	}
	return served
}

func (g *greedy) place(s *prefix, id problem.ID) {
	g.order[s.placed] = id
	s.placed++
}
