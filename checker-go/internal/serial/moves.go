package serial

import (
	"math"

	"sop.example/sop/checker-go/internal/model"
)

// A move places a ready update or spends a spare. Its bits are a tier, a
// completion and a subject, so that moves sort in the order to try them and a
// frame need only remember the last.
type move uint64

const noMove move = math.MaxUint64

type tier uint64

const (
	// onlyMove is at least as good as any other from its state.
	onlyMove tier = iota + 1
	servesUrgent
	spareForUrgent
	anyUpdate
	anySpare
)

func newMove(t tier, rank, subject int32) move {
	return move(t)<<61 | move(min(rank, 1<<30-1))<<31 | move(subject)
}

func (m move) tier() tier     { return tier(m >> 61) }
func (m move) subject() int32 { return int32(m & math.MaxInt32) }

// nextMove returns the first move after the one tried, or noMove.
func (s *search) nextMove(tried move) move {
	if tried.tier() == onlyMove {
		return noMove
	}
	urgent, wants := noOp, model.Symbol(-1)
	if int(s.urgentAt) < len(s.ByEnd()) {
		urgent = s.ByEnd()[s.urgentAt]
		if op := &s.Ops[urgent]; op.Reads() && !s.current[op.Key].Serves(op.Wants) {
			wants = op.Wants
		}
	}
	best := noMove
	for _, id := range s.ready {
		op := &s.Ops[id]
		if !s.fits(op) {
			continue
		}
		candidate := newMove(anyUpdate, op.End, id)
		if s.unobservable(op) && !s.wanted(s.current[op.Key]) {
			return newMove(onlyMove, 0, id)
		} else if op.Serves(wants) {
			candidate = newMove(servesUrgent, op.End, id)
		}
		if candidate > tried && candidate < best && !s.strands(op, id) && (tried == 0 || !s.hasEarlierTwin(op)) {
			best = candidate
		}
	}
	pressing := s.policy == whenNeedy && wants >= 0 && s.needy[urgent]
	if (best == noMove || pressing && best.tier() > spareForUrgent) && s.maySpend(urgent) {
		s.markUsefulSpares()
		for class := range int32(len(s.spares)) {
			spare := &s.spares[class]
			if !spare.useful || !s.fits(spare.Op) {
				continue
			}
			// A CAS fits fewer states than a write, so it is the cheaper to spend.
			t, rank := anySpare, int32(1)
			if spare.Reads() {
				rank = 0
			}
			if pressing && spare.Serves(wants) {
				t = spareForUrgent
			}
			if candidate := newMove(t, rank, class); candidate > tried && candidate < best && !s.strands(spare.Op, noOp) {
				best = candidate
			}
		}
	}
	return best
}

// fits reports whether a ready update can be placed now.
func (s *search) fits(op *model.Op) bool {
	if op.Reads() {
		return s.current[op.Key].Serves(op.Wants) && (s.owed == noKey || s.owed == op.Key)
	}
	return s.owed == noKey
}

// unobservable reports whether the update is a write that no reader to come can return.
func (s *search) unobservable(op *model.Op) bool { return !op.Reads() && !s.wanted(op.Offer) }

// hasEarlierTwin reports whether a ready update with the same effect ends
// sooner. Under real time alone the twin is the better to place: whatever waits
// for this update waits for the twin too.
func (s *search) hasEarlierTwin(op *model.Op) bool {
	if !s.intervals {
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
func (s *search) strands(update *model.Op, id model.ID) bool {
	current := s.current[update.Key]
	for _, symbol := range [...]model.Symbol{current.Value, current.Tagged} {
		if s.demands[symbol].wanted == 0 || update.Serves(symbol) {
			continue
		}
		reader := s.firstWanter(symbol, id)
		if reader == noOp {
			continue
		}
		provider := s.firstProvider(symbol)
		if provider == noOp || s.slack != noSlack && s.Ops[provider].Start-s.slack > s.Ops[reader].End {
			return true
		}
	}
	return false
}

// firstWanter returns the unplaced reader of the symbol that ends first, other than except.
func (s *search) firstWanter(symbol model.Symbol, except model.ID) model.ID {
	wanters := s.wanters.Of(symbol)
	for _, id := range wanters[s.skipPlaced(wanters, &s.demands[symbol].firstWanter, advancedWanter, symbol):] {
		if id != except && !s.placed[id] {
			return id
		}
	}
	return noOp
}

// firstProvider returns the unplaced provider of the symbol that begins first.
// A spare counts as never placed.
func (s *search) firstProvider(symbol model.Symbol) model.ID {
	providers := s.Providers(symbol)
	if at := s.skipPlaced(providers, &s.demands[symbol].firstProvider, advancedProvider, symbol); int(at) < len(providers) {
		return providers[at]
	}
	return noOp
}

func (s *search) skipPlaced(list []model.ID, cursor *int32, kind changeKind, symbol model.Symbol) int32 {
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
	if m.tier() == spareForUrgent || m.tier() == anySpare {
		left := s.left
		if s.spend(m.subject()); s.left == left {
			s.owed = s.spares[m.subject()].Key
		} else {
			s.owed = noKey
		}
		return
	}
	s.owed = noKey
	s.placeUpdate(m.subject())
}
