package replay

import (
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
)

// A search walks a space depth first, on an explicit stack.
type search struct {
	space
	budget *limit.Budget
	dead   *memo
	frames []frame
	// listed holds the moves of the frame at depth listedAt. The others list
	// theirs again when the search comes back, which keeps the stack small.
	listed   []move
	listedAt int
	furthest int32
	// style orders the moves of new states, until they are past shakenUntil.
	style       uint32
	shakenUntil int32
	restarts    uint64
	// pushes counts the states entered.
	pushes uint32
	// unspent holds the identities of the states from which each optional update on the stack was spent.
	unspent []model.Fingerprint
	policy  policy
	grants  grants
}

// A frame is a state on the stack. Each keeps the style in which it orders its
// moves, so every style leaves the search complete.
type frame struct {
	tried, moves, progress int32
	style, pushes          uint32
	spending               spendingID
}

func newSearch(s space, policy policy, in *strategy.Input) *search {
	return &search{space: s, policy: policy, dead: newMemo(len(in.Ops), in.Effort.Memory), furthest: s.progress()}
}

// run searches until it has an answer or no steps left, and can then be run again.
// A depth-first search that stalls has usually gone wrong some way back, and would
// try all that lies between first. So it backs up, and tries another style.
func (s *search) run(in *strategy.Input) ending {
	const shortTry, shortRetreat = 400, 16 // in steps, and in units of progress
	if s.budget = in.Budget; s.frames == nil {
		s.push(nothingSpent)
	}
	for stalls := uint32(1); ; stalls++ {
		before := s.furthest
		// Like Luby's sequence: mostly short tries, and now and then a long one.
		end := s.explore(shortTry << bits.TrailingZeros32(stalls))
		if end == found || end == gaveUp || end == exhausted && !s.grants.withheld {
			return end
		}
		if s.furthest > before {
			stalls = 1
		}
		s.restarts++
		dice := model.Fingerprint{uint64(in.Effort.Round)}.Then(s.restarts)
		back := s.furthest - int32(1+dice[0]%(shortRetreat<<(dice[0]>>32%uint64(bits.Len32(stalls)))))
		if s.policy == onDemand {
			if int64(stalls) > in.Effort.Scale(onDemandStalls) {
				return gaveUp
			}
			if s.grants.withheld {
				s.dead.forget()
			}
			s.grants.afterStall(back, s.furthest, stalls)
		}
		s.backUpTo(back, uint32(dice[1])|1)
	}
}

// explore goes on until it has taken so many steps without getting further.
func (s *search) explore(patience int64) ending {
	for deadline := s.budget.Used() + patience; !s.solved(); {
		top := &s.frames[len(s.frames)-1]
		if top.tried < top.moves && s.listedAt != len(s.frames) {
			s.list()
		}
		if top.tried >= top.moves {
			if len(s.frames) == 1 {
				return exhausted
			}
			// Most dead states die at once, and are cheaper to find dead again than to keep.
			const leastWorthKeeping = 3
			if s.policy != reusable && s.pushes-top.pushes >= leastWorthKeeping {
				s.dead.add(s.identity(), top.spending)
			}
			s.pop()
			continue
		}
		if !s.budget.Spend(1) {
			return gaveUp
		}
		if s.budget.Used() > deadline && s.policy != reusable {
			return stalled
		}
		top.tried++
		if s.enter(s.listed[top.tried-1], top.spending); s.progress() > s.furthest {
			s.furthest, deadline = s.progress(), s.budget.Used()+patience
			s.grants.advance(s.furthest, s.dead.count(s.frames[len(s.frames)-1].spending))
		}
	}
	return found
}

// enter plays a move and pushes its state, unless that is known to be dead.
func (s *search) enter(m move, spending spendingID) {
	spends, before := m.optional && s.policy != reusable, spending
	if spends {
		s.unspent = append(s.unspent[:s.dead.count(spending)], s.identity())
	}
	if !s.play(m) {
		return
	}
	if spends {
		spending = s.dead.spend(spending, m.id)
	}
	if s.isDead(spending, spends) {
		s.dead.refund(spending, before)
		s.takeBack()
	} else {
		s.push(spending)
	}
}

// isDead also counts a state that optional updates have only led back to.
func (s *search) isDead(spending spendingID, justSpent bool) bool {
	const longestLoop = 8
	identity := s.identity()
	if justSpent && slices.Contains(s.unspent[max(0, len(s.unspent)-longestLoop):], identity) {
		return true
	}
	dead, steps := s.dead.has(identity, spending)
	s.budget.Spend(steps / 4)
	return dead
}

func (s *search) push(spending spendingID) {
	if s.progress() >= s.shakenUntil {
		s.style = 0
	}
	if s.policy == reusable {
		s.dead.add(s.identity(), spending) // now, or reuse would go round for ever
	}
	s.pushes++
	s.frames = append(s.frames, frame{progress: s.progress(), style: s.style, pushes: s.pushes, spending: spending})
	s.list()
}

func (s *search) pop() {
	last := len(s.frames) - 1
	s.dead.refund(s.frames[last].spending, s.frames[last-1].spending)
	s.frames = s.frames[:last]
	s.takeBack()
}

// backUpTo starts afresh from a state with no more than the given progress, and
// keeps to a style until it is past the furthest point.
func (s *search) backUpTo(progress int32, style uint32) {
	for len(s.frames) > 1 && s.frames[len(s.frames)-1].progress > progress {
		s.pop()
	}
	top := &s.frames[len(s.frames)-1]
	top.tried, top.style, s.style, s.shakenUntil = 0, style, style, s.furthest+1
	s.list()
}

// list puts the moves of the top frame in order.
func (s *search) list() {
	top := &s.frames[len(s.frames)-1]
	moves, steps := s.moves(s.listed[:0])
	if s.budget.Spend(steps); s.policy == onDemand {
		moves = s.grants.ration(moves, top.progress, s.dead.count(top.spending))
	}
	if s.listed, s.listedAt, top.moves = moves, len(s.frames), int32(len(moves)); len(moves) < 2 {
		return
	}
	if slices.SortFunc(moves, byRank); top.style != 0 {
		// Some of the updates are put off by a few turns: the same ones in each state.
		for turn := range moves {
			dice := model.Fingerprint{uint64(top.style)}.Then(uint64(moves[turn].id))
			if moves[turn].rank = int64(turn); dice[0]%8 < uint64(top.style>>1%4) {
				moves[turn].rank += int64(2 + dice[1]%uint64(len(moves)))
			}
		}
		slices.SortFunc(moves, byRank)
	}
}
