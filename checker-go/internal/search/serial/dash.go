package serial

import (
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
)

// A dash looks for a linearization of one key with nothing set up: no sources,
// no memo and no trail. On a calm history that takes a fraction of the time that
// the search needs to get ready. It soon gives up, and then claims nothing.
type dash struct {
	ops      []problem.Op
	byEnd    []problem.ID
	optional []problem.ID
	order    []problem.ID
}

// A stride is all of a dash's state, so going back to one takes no undoing.
type stride struct {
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
	// dashMemory is how many strides a dash can go back.
	dashMemory = 16
	// dashPatience is how many steps it may take without getting further.
	dashPatience = 200
	maskBits     = 64
)

func dashThrough(p *problem.Problem) problem.Outcome {
	d := dash{ops: p.Ops, byEnd: p.ByEnd()}
	optional := len(d.ops) - len(d.byEnd)
	if p.Keys() != 1 || p.Siblings != nil || optional > maskBits {
		return problem.Undecided()
	}
	d.order, d.optional = make([]problem.ID, len(d.ops)), make([]problem.ID, 0, optional)
	for id := 0; len(d.optional) < optional; id++ {
		if d.ops[id].Optional() {
			d.optional = append(d.optional, problem.ID(id))
		}
	}
	return d.run(p.Initials[0])
}

func (d *dash) run(initial problem.Offer) problem.Outcome {
	ring := [dashMemory]stride{{current: initial}}
	depth, oldest, furthest := 0, 0, int32(0)
	for stalled, fits := 0, d.advance(&ring[0]); fits && depth >= oldest && stalled < dashPatience; stalled++ {
		s := &ring[depth%dashMemory]
		if int(s.urgentAt) == len(d.byEnd) {
			return problem.Holds(&problem.Ordering{Serial: true, Total: d.order[:s.placed]})
		}
		if s.urgentAt > furthest {
			furthest, stalled = s.urgentAt, 0
		}
		if s.tried = d.nextMove(s); s.tried == noMove {
			depth--
			continue
		}
		depth++
		next := &ring[depth%dashMemory]
		*next, oldest = *s, max(oldest, depth-dashMemory+1)
		d.apply(next)
		fits = d.advance(next)
	}
	return problem.Undecided()
}

// nextMove returns the first move after the one tried, in the search's plain order.
func (d *dash) nextMove(s *stride) move {
	urgent, best := &d.ops[d.byEnd[s.urgentAt]], noMove
	consider := func(t tier, rank, subject int32) {
		if candidate := newMove(t, rank, subject); candidate > s.tried {
			best = min(best, candidate)
		}
	}
	// wanted may have false positives, which only waste a move.
	var wanted uint64
	for rest := s.pending; rest != 0; rest &= rest - 1 {
		id := s.begun - 1 - problem.ID(bits.TrailingZeros64(rest))
		switch op := &d.ops[id]; {
		case op.Reads() && !s.current.Serves(op.Wants):
			wanted |= bitOf(op.Wants)
		case op.Reads():
			consider(hurried, op.End, id)
		case urgent.Reads() && op.Serves(urgent.Wants):
			consider(servesUrgent, op.End, id)
		default:
			consider(anyUpdate, op.End, id)
		}
	}
	for i := 0; best == noMove && i < len(d.optional) && d.optional[i] < s.begun; i++ {
		op := &d.ops[d.optional[i]]
		if wanted&(bitOf(op.Value)|bitOf(op.Tagged)) != 0 && s.spent>>i&1 == 0 && (!op.Reads() || s.current.Serves(op.Wants)) {
			consider(anySpare, 0, int32(i))
		}
	}
	return best
}

func bitOf(symbol problem.Symbol) uint64 { return 1 << (symbol & (maskBits - 1)) }

func (d *dash) apply(s *stride) {
	id := s.tried.subject()
	if s.tried.tier() == anySpare {
		s.spent, id = s.spent|1<<id, d.optional[id]
	} else {
		s.pending &^= 1 << (s.begun - 1 - id)
	}
	d.place(s, id)
	s.current, s.tried = d.ops[id].Offer, 0
	for rest := s.pending; rest != 0; rest &= rest - 1 {
		if id := s.begun - 1 - problem.ID(bits.TrailingZeros64(rest)); d.placeIfServed(s, id) {
			s.pending &^= rest & -rest
		}
	}
}

// advance moves on to the first completion that is not placed. It returns false
// if an operation has been pending for longer than the mask can hold.
func (d *dash) advance(s *stride) bool {
	for ; int(s.urgentAt) < len(d.byEnd); s.urgentAt++ {
		urgent := d.byEnd[s.urgentAt]
		for end := d.ops[urgent].End; int(s.begun) < len(d.ops) && d.ops[s.begun].Start < end; s.begun++ {
			if s.pending>>(maskBits-1) != 0 {
				return false
			}
			if s.pending <<= 1; !d.ops[s.begun].Optional() && !d.placeIfServed(s, s.begun) {
				s.pending |= 1
			}
		}
		if s.pending>>uint32(s.begun-1-urgent)&1 != 0 {
			break
		}
	}
	return true
}

func (d *dash) placeIfServed(s *stride, id problem.ID) bool {
	op := &d.ops[id]
	served := !op.Updates() && s.current.Serves(op.Wants)
	if served {
		d.place(s, id)
	}
	return served
}

func (d *dash) place(s *stride, id problem.ID) {
	d.order[s.placed] = id
	s.placed++
}
