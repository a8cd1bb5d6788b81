package serial

import (
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
)

// A style is an order in which to try moves. Each state on the stack keeps its
// own, so every style leaves the search complete.
type style uint32

const plain style = 0

const (
	// shortTry is in steps, and shortRetreat in completions.
	shortTry     = 200
	shortRetreat = 16
)

// moveFor ranks a ready update. wants is what the urgent operation waits for.
func (s *search) moveFor(id problem.ID, wants problem.Symbol) move {
	op := &s.Ops[id]
	t, rank := anyUpdate, min(op.End, maxRank)
	// Each CAS needs a turn of its value all to itself, so none should go to waste.
	hurry := op.Reads() && s.timing != anyTime
	if s.style != plain {
		dice := scramble(uint64(s.style)<<40 ^ uint64(op.Wants)<<20 ^ uint64(op.Value) ^ scramble(uint64(s.urgentAt/8)))
		rank += int32(dice % uint64(1+len(s.ready)<<(s.style%4)))
		hurry = hurry && dice>>32%4 >= uint64(s.style/4%4)
	}
	if hurry {
		t = earlyCAS
	} else if op.Serves(wants) {
		t = servesUrgent
	}
	return newMove(t, rank, id)
}

// persevere explores until it has taken so many steps without getting further.
// A depth-first search that stalls has usually gone wrong some way back, and
// would try all that lies between first. So it backs up, and tries another style.
func (s *search) persevere(patience int64) ending {
	progressAt := s.budget.Used()
	for stalls := uint32(1); ; stalls++ {
		before := s.furthest
		// Like Luby's sequence: mostly short tries, and now and then a long one.
		length := int64(1) << bits.TrailingZeros32(stalls)
		if end := s.explore(length * shortTry); end != gaveUp {
			return end
		}
		if s.furthest > before {
			stalls, progressAt = 0, s.budget.Used()
		}
		if !s.budget.Spend(1) || s.budget.Used()-progressAt > patience {
			return gaveUp
		}
		s.restarts++
		dice := scramble(uint64(s.restarts) + uint64(s.effort.Round)<<32)
		distance := 1 + dice%(shortRetreat<<(dice>>20%uint64(1+bits.Len32(stalls))))
		s.backUpTo(s.furthest-int32(distance), style(dice>>32|1<<31))
	}
}

// backUpTo starts afresh from a state whose urgent operation is no later than
// the place, and keeps to a style until it is past the furthest point.
func (s *search) backUpTo(place int32, style style) {
	for len(s.frames) > 0 && s.frames[len(s.frames)-1].urgentAt > place {
		s.frames = s.frames[:len(s.frames)-1]
	}
	if len(s.frames) == 0 {
		s.frames = append(s.frames, s.root)
	}
	top := &s.frames[len(s.frames)-1]
	top.tried, top.style, s.shakenUntil = 0, style, s.furthest+1
}
