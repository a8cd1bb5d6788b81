package serial

import "sop.example/sop/checker-go/internal/problem"

// A spare is a class of indeterminate updates that have the same effect, and
// that an order is free to leave out. Any ready member is as good as another,
// so the search only counts how many it has spent.
//
// A spare is spent only right before a reader that needs it. That loses nothing:
// no rule puts it before anything, so it can always be moved up to its first reader.
type spare struct {
	*problem.Op
	// supply holds the members that are ready. The first few are spent.
	supply []problem.ID
	spent  int32
	// useful is scratch space for markUsefulSpares.
	useful bool
}

const noSpare = -1

// A policy says when the search may spend a spare.
type policy uint8

const (
	// whenUseful spends whenever a ready reader could use it. It is complete.
	whenUseful policy = iota
	// unlimited also spends one member any number of times. It can only refute.
	unlimited
	// whenNeedy spends only while a reader that stalled the search is ready. It
	// can only find.
	whenNeedy
)

func (s *state) groupSpares() {
	type effect struct {
		wants problem.Symbol
		offer problem.Offer
	}
	var classes map[effect]int32
	for id := range s.Ops {
		if s.sources.Needed[id] {
			continue
		}
		if classes == nil {
			classes, s.spareOf = map[effect]int32{}, problem.Filled(len(s.Ops), noSpare)
		}
		op := &s.Ops[id]
		if !s.wanted(op.Offer) || s.sources.Of[id] == problem.Impossible || s.Siblings[problem.ID(id)] != nil {
			continue
		}
		e := effect{op.Wants, op.Offer}
		if s.demands[e.offer.Tagged].wanted == 0 {
			e.offer.Tagged = problem.NoSymbol
		}
		class, known := classes[e]
		if !known {
			class, classes[e] = int32(len(s.spares)), int32(len(s.spares))
			s.spares = append(s.spares, spare{Op: op})
		}
		s.spareOf[id] = class
	}
}

func (s *search) inStock(spare *spare) bool {
	return int(spare.spent) < len(spare.supply) || s.policy == unlimited && len(spare.supply) > 0
}

// markUsefulSpares marks the spares that lead to the value of a ready reader,
// directly or through spare CAS operations.
func (s *search) markUsefulSpares() {
	s.epoch++
	ask := func(reader *problem.Op) {
		if reader.Reads() && !s.current[reader.Key].Serves(reader.Wants) {
			s.askedIn[reader.Wants] = s.epoch
		}
	}
	asked := func(symbol problem.Symbol) bool {
		return s.askedIn[symbol] == s.epoch || s.demands[symbol].served < s.demands[symbol].arrived
	}
	for _, id := range s.ready {
		ask(&s.Ops[id])
	}
	for class := range s.spares {
		s.spares[class].useful = false
	}
	for changed := true; changed; {
		changed = false
		s.budget.Spend(len(s.spares) / 16)
		for class := range s.spares {
			if spare := &s.spares[class]; !spare.useful && s.inStock(spare) && (asked(spare.Value) || asked(spare.Tagged)) {
				spare.useful, changed = true, changed || spare.Reads()
				ask(spare.Op)
			}
		}
	}
}

// spend places the next member of a spare.
func (s *search) spend(class int32) {
	spare := &s.spares[class]
	if s.policy != unlimited {
		s.record(spent, spare.supply[spare.spent], 0)
		spare.spent++
		s.spending = s.memo.addSpending(s.spending, class, spare.spent)
	}
	s.overwrite(spare.Op)
}
