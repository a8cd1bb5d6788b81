package serial

import (
	"math"

	"sop.example/sop/checker-go/internal/problem"
)

// A move places a ready update or spends a pool's member. Its bits are a tier, a
// completion and a subject, so that moves sort in the order to try them and a
// frame need only remember the last.
type move uint64

const (
	noMove  move = math.MaxUint64
	maxRank      = 1<<30 - 1
)

type tier uint64

const (
	// onlyMove is at least as good as any other from its state.
	onlyMove tier = iota + 1
	optionalAtOnce
	earlyCAS
	servesUrgent
	optionalForUrgent
	anyUpdate
	anyOptional
)

func newMove(t tier, rank, subject int32) move {
	return move(t)<<61 | move(min(rank, maxRank))<<31 | move(subject)
}

func (m move) tier() tier     { return tier(m >> 61) }
func (m move) subject() int32 { return int32(m & math.MaxInt32) }

// nextMove returns the first move after the one tried, or noMove.
func (s *search) nextMove(tried move) move {
	if tried.tier() == onlyMove {
		return noMove
	}
	wants := problem.Symbol(-1)
	if int(s.urgentAt) < len(s.byEnd) {
		if op := &s.Ops[s.byEnd[s.urgentAt]]; op.Reads() && !s.current[op.Key].Serves(op.Wants) {
			wants = op.Wants
		}
	}
	best := noMove
	for _, id := range s.ready {
		op := &s.Ops[id]
		if !s.fits(op) {
			continue
		}
		if s.harmless(op) {
			return newMove(onlyMove, 0, id)
		}
		candidate := s.moveFor(id, wants)
		if candidate > tried && candidate < best && !s.strands(op, id) && (tried == 0 || !s.hasEarlierTwin(op)) {
			best = candidate
		}
	}
	if licence := s.licence(); licence.maySpend && (best == noMove || licence.pressing >= 0 && best.tier() > licence.tier) {
		best = s.nextOptional(licence, tried, best)
	}
	return best
}

// nextOptional returns the first optional update between two moves, or else the second.
func (s *search) nextOptional(licence licence, tried, best move) move {
	s.markUsefulPools()
	for class := range int32(len(s.pools)) {
		pool := &s.pools[class]
		if !pool.useful || !s.fits(pool.Op) {
			continue
		}
		// A CAS fits fewer states than a write, so it is the cheaper to spend.
		t, rank := anyOptional, int32(1)
		if pool.Reads() {
			rank = 0
		}
		if pool.Serves(licence.pressing) {
			t = licence.tier
		}
		if candidate := newMove(t, rank, class); candidate > tried && candidate < best && !s.strands(pool.Op, noOp) {
			best = candidate
		}
	}
	return best
}

// fits reports whether a ready update can be placed now.
func (s *search) fits(op *problem.Op) bool {
	if s.timing == checkedRealTime && int(s.urgentAt) < len(s.byEnd) && op.Start > s.Ops[s.byEnd[s.urgentAt]].End {
		return false
	}
	if op.Reads() {
		return s.current[op.Key].Serves(op.Wants) && (s.owed == noKey || s.owed == op.Key)
	}
	return s.owed == noKey
}

// harmless reports whether an update that fits changes nothing that a reader to
// come could tell, wherever it is placed: a write that none wants over a value
// that none wants, or a CAS that leaves the value as it is.
func (s *search) harmless(op *problem.Op) bool {
	current := s.current[op.Key]
	if op.Reads() {
		return op.Value == current.Value && op.Tagged == problem.NoSymbol
	}
	return !s.wanted(op.Offer) && !s.wanted(current)
}

// hasEarlierTwin reports whether a ready update with the same effect ends
// sooner. Under real time alone the twin is the better to place: whatever waits
// for this update waits for the twin too.
func (s *search) hasEarlierTwin(op *problem.Op) bool {
	if s.graph != nil {
		return false
	}
	for _, id := range s.ready {
		twin := &s.Ops[id]
		if twin.End < op.End && twin.Value == op.Value && twin.Wants == op.Wants &&
			(twin.Tagged == op.Tagged || s.demands[twin.Tagged].wanted+s.demands[op.Tagged].wanted == 0) {
			return true
		}
	}
	return false
}

// strands reports whether the update would overwrite a value that a reader
// still needs, and that no other update can bring back in time.
func (s *search) strands(update *problem.Op, id problem.ID) bool {
	current := s.current[update.Key]
	for _, symbol := range [...]problem.Symbol{current.Value, current.Tagged} {
		if s.demands[symbol].wanted == 0 || update.Serves(symbol) {
			continue
		}
		reader := s.firstWanter(symbol, id)
		if reader == noOp {
			continue
		}
		provider := s.firstProvider(symbol)
		if provider == noOp || s.timing != anyTime && s.Ops[provider].Start > s.Ops[reader].End {
			if s.urgentAt == s.furthest && id == s.stuckAt() {
				s.stranded = reader
			}
			return true
		}
	}
	return false
}

// firstWanter returns the unplaced reader of the symbol that ends first, other than except.
func (s *search) firstWanter(symbol problem.Symbol, except problem.ID) problem.ID {
	wanters := s.wanters.Of(symbol)
	for _, id := range wanters[s.skipPlaced(wanters, &s.demands[symbol].firstWanter, advancedWanter, symbol):] {
		if id != except && !s.placed[id] {
			return id
		}
	}
	return noOp
}

// firstProvider returns the unplaced provider of the symbol that begins first.
// An optional update counts as never placed.
func (s *search) firstProvider(symbol problem.Symbol) problem.ID {
	providers := s.Providers(symbol)
	if at := s.skipPlaced(providers, &s.demands[symbol].firstProvider, advancedProvider, symbol); int(at) < len(providers) {
		return providers[at]
	}
	return noOp
}

func (s *search) skipPlaced(list []problem.ID, cursor *int32, kind changeKind, symbol problem.Symbol) int32 {
	was := *cursor
	for int(*cursor) < len(list) && s.placed[list[*cursor]] {
		*cursor++
	}
	if *cursor != was {
		s.record(kind, symbol, was)
	}
	return *cursor
}

func (s *search) apply(m move) {
	if t := m.tier(); t == optionalAtOnce || t == optionalForUrgent || t == anyOptional {
		left := s.left
		if s.spend(m.subject()); s.left == left {
			s.owed = s.pools[m.subject()].Key
		} else {
			s.owed = noKey
		}
		return
	}
	s.owed = noKey
	s.placeUpdate(m.subject())
}
