package serial

import "sop.example/sop/checker-go/internal/problem"

// A pool is a class of indeterminate updates that have the same effect, and
// that an order is free to leave out. Any ready member is as good as another,
// so the search only counts how many it has spent.
//
// A member is spent only right before a reader that needs it. That loses nothing:
// no rule puts it before anything, so it can always be moved up to its first reader.
type pool struct {
	*problem.Op
	// supply holds the members that are ready. The first few are spent.
	supply []problem.ID
	spent  int32
	// useful is scratch space for markUsefulPools.
	useful bool
}

const noPool = -1

// A policy says when the search may spend an optional update.
type policy uint8

const (
	// whenUseful spends whenever a ready reader could use it. It is complete.
	whenUseful policy = iota
	// onDemand spends only while a reader that stalled the search is ready. It
	// can only find.
	onDemand
)

func (s *state) poolOptionals() {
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
			classes, s.poolOf = map[effect]int32{}, problem.Filled(len(s.Ops), noPool)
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
			class, classes[e] = int32(len(s.pools)), int32(len(s.pools))
			s.pools = append(s.pools, pool{Op: op})
		}
		s.poolOf[id] = class
	}
}

// markUsefulPools marks the pools that lead to the value of a ready reader,
// directly or through optional CAS operations.
func (s *search) markUsefulPools() {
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
	for class := range s.pools {
		s.pools[class].useful = false
	}
	for changed := true; changed; {
		changed = false
		s.budget.Spend(len(s.pools) / 16)
		for class := range s.pools {
			if pool := &s.pools[class]; !pool.useful && int(pool.spent) < len(pool.supply) && (asked(pool.Value) || asked(pool.Tagged)) {
				pool.useful, changed = true, changed || pool.Reads()
				ask(pool.Op)
			}
		}
	}
}

// spend places the next member of a pool.
func (s *search) spend(class int32) {
	pool := &s.pools[class]
	s.record(spent, pool.supply[pool.spent], 0)
	pool.spent++
	s.spending = s.memo.addSpending(s.spending, class, pool.spent)
	s.overwrite(pool.Op)
}
