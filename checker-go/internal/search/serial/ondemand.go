package serial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

const (
	onDemandPatience = 2000
	backUp           = 24
	maxReach         = 64
)

// runOnDemand looks for an order that spends few optional updates. A search that
// spends one to get out of each small mistake has none left when a reader truly
// needs one, and by then the mistakes are too far back to undo. So this one spends
// nothing until it stalls, then backs up a little and lets the readers that
// stalled it spend.
func (s *search) runOnDemand() problem.Outcome {
	if len(s.pools) == 0 {
		return s.run(whenUseful)
	}
	s.start(onDemand)
	for reach := 0; ; {
		before := s.furthest
		if s.persevere(s.effort.Scale(onDemandPatience)) == found {
			return s.witness()
		}
		if reach *= 2; s.furthest > before || reach == 0 {
			reach = 1
		}
		if reach > maxReach || !s.budget.Spend(1) {
			return problem.Undecided(s.stuckAt())
		}
		s.markStalled(reach)
		s.memo.forget()
		s.backUpTo(s.furthest-int32(backUp+2*reach), plain)
	}
}

// markStalled blames a stall on the readers that end near it, and on the last few
// of the stuck reader's process, which it may have waited for too long.
func (s *search) markStalled(reach int) {
	stuck, ofProcess := &s.Ops[s.stuckAt()], reach
	if s.stranded != noOp && !stuck.Reads() {
		stuck = &s.Ops[s.stranded]
	}
	const window = 8 * maxReach
	for place := min(s.furthest+window, int32(len(s.byEnd)-1)); place >= max(0, s.furthest-window); place-- {
		op := &s.Ops[s.byEnd[place]]
		blamed := op == stuck || place <= s.furthest && int(s.furthest-place) < reach
		if op.Process == stuck.Process && op.End <= stuck.End && op.Reads() && s.graph != nil {
			blamed, ofProcess = blamed || ofProcess > 0, ofProcess-1
		}
		if at, known := slices.BinarySearch(s.stalled, place); blamed && op.Reads() && !known {
			s.stalled = slices.Insert(s.stalled, at, place)
		}
	}
}

// A licence says what the policy lets a state do with optional updates.
type licence struct {
	maySpend bool
	// pressing is wanted by a reader that should not wait for an ordinary update.
	pressing problem.Symbol
	tier     tier
}

func (s *search) licence() licence {
	l := licence{maySpend: len(s.pools) > 0, pressing: -1}
	if s.policy != onDemand {
		return l
	}
	l.maySpend = int(s.urgentAt) == len(s.byEnd)
	first, _ := slices.BinarySearch(s.stalled, s.urgentAt)
	for _, place := range s.stalled[first:min(len(s.stalled), first+2*maxReach)] {
		id := s.byEnd[place]
		op := &s.Ops[id]
		if !s.isReady(id) || s.placed[id] {
			continue
		}
		if l.maySpend = true; s.current[op.Key].Serves(op.Wants) {
			continue
		}
		if s.style != plain && s.graph != nil && scramble(uint64(s.style)<<32|uint64(id))%3 == 0 {
			return licence{true, op.Wants, optionalAtOnce}
		}
		if place == s.urgentAt {
			l.pressing, l.tier = op.Wants, optionalForUrgent
		}
	}
	return l
}
