package serial

import (
	"sop.example/sop/checker-go/internal/problem"
)

// A search walks the states depth first, on an explicit stack.
type search struct {
	*state
	policy policy
	memo   memo
	root   frame
	frames []frame
	position
	// furthest is the greatest urgentAt so far.
	furthest int32
	// stranded is the last reader that kept the search from going further, or noOp.
	stranded problem.ID
	// shakenUntil is the urgentAt from which new states have the plain style again.
	shakenUntil int32
	restarts    uint32

	// stalled holds the places in ByEnd of the readers that may spend under onDemand.
	stalled []int32
	askedIn []int32
	epoch   int32
}

// A position is what a state has besides its trail.
type position struct {
	// owed is the key of an optional update that was just spent and is not yet read, or noKey.
	owed     int32
	spending int32
	style    style
}

// A frame is a state on the stack, and the last move tried from it.
type frame struct {
	position
	progress
	trail int32
	hash  hash
	tried move
}

const (
	noKey int32      = -1
	noOp  problem.ID = -1
)

type ending uint8

const (
	found ending = iota
	exhausted
	gaveUp
)

// patience is how many steps a first attempt may take without getting further.
const patience = 20_000

func newSearch(p instance) *search {
	s := &search{state: newState(p), position: position{owed: noKey}, stranded: noOp}
	updates := 0
	for id := range p.Ops {
		if p.Ops[id].Updates() {
			updates++
		}
	}
	s.frames = make([]frame, 0, updates+1)
	if len(s.pools) > 0 {
		s.askedIn = make([]int32, p.Symbols)
	}
	s.root = s.here()
	s.budget.Spend(len(p.Ops))
	return s
}

// run searches from the start.
func (s *search) run(policy policy) problem.Outcome {
	s.start(policy)
	switch s.persevere(s.effort.Scale(min(patience, 1000+20*int64(len(s.Ops))))) {
	case found:
		return s.witness()
	case exhausted:
		return problem.Violated(s.stuckAt())
	default:
		return problem.Undecided(s.stuckAt())
	}
}

func (s *search) start(policy policy) {
	s.policy, s.memo = policy, newMemo(s.effort.Memory)
	s.frames, s.furthest, s.shakenUntil = append(s.frames[:0], s.root), s.urgentAt, 0
}

func (s *search) witness() problem.Outcome {
	return problem.Holds(&problem.Ordering{Serial: true, Total: s.order()})
}

// stuckAt returns the first operation, by completion, that no state got past.
func (s *search) stuckAt() problem.ID {
	return s.byEnd[min(int(s.furthest), len(s.byEnd)-1)]
}

func (s *search) explore(patience int64) ending {
	deadline := s.budget.Used() + patience
	for s.left > 0 {
		if len(s.frames) == 0 {
			return exhausted
		}
		if !s.budget.Spend(1+len(s.ready)/32) || s.budget.Used() > deadline {
			return gaveUp
		}
		top := &s.frames[len(s.frames)-1]
		s.restore(top)
		if top.tried = s.nextMove(top.tried); top.tried == noMove {
			s.memo.add(s.identity(), s.spending)
			s.frames = s.frames[:len(s.frames)-1]
			continue
		}
		s.apply(top.tried)
		if s.urgentAt > s.furthest {
			s.furthest, s.stranded, deadline = s.urgentAt, noOp, s.budget.Used()+patience
		}
		if s.urgentAt >= s.shakenUntil {
			s.style = plain
		}
		dead, steps := s.memo.isDead(s.identity(), s.spending, s.pools)
		if s.budget.Spend(steps / 4); dead {
			continue
		}
		s.frames = append(s.frames, s.here())
	}
	return found
}

func (s *search) identity() hash {
	h := s.hash
	if s.owed != noKey {
		h.toggle(hashOf(owedFeature, s.owed))
	}
	return h
}

func (s *search) here() frame {
	return frame{position: s.position, progress: s.progress, trail: int32(len(s.trail)), hash: s.hash}
}

func (s *search) restore(f *frame) {
	s.undo(int(f.trail))
	s.position, s.progress, s.hash = f.position, f.progress, f.hash
}
