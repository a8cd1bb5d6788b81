package replay

import (
	"cmp"
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
)

// IsOneGrowingCounter is the condition for CheapestSums and AllSums.
func IsOneGrowingCounter(in *strategy.Input) bool {
	return in.Type == model.Counter && in.Keys() == 1 && planOf(in).updatesInRealTime() && planOf(in).growth != nil && !planOf(in).refuted()
}

// CheapestSums looks for the order that spends the fewest spares, and the least
// scarce. A depth-first search would spend a 1 and a 2 where a 3 took effect, and
// find no 1 left some thousands of operations later.
func CheapestSums(in *strategy.Input) problem.Outcome {
	s := newSweep(planOf(in).growth, in.Budget)
	s.variants = uint64(in.Effort.Scale(1))
	if !s.persevere(2<<min(in.Effort.Round, 10), 512<<min(in.Effort.Round, 10)) {
		return problem.Undecided(s.suspects()...)
	}
	return problem.Holds(extend(in, chain(nil, s.order()), nil))
}

// AllSums refutes the level if the adds cannot sum to the values read, even if
// each spare could be spent any number of times.
func AllSums(in *strategy.Input) problem.Outcome {
	s := newSweep(planOf(in).growth, in.Budget)
	if s.endless = true; s.run(len(s.values)) == exhausted {
		return problem.Violated(s.suspects()...)
	}
	return problem.Undecided()
}

// A sweep goes through the values that a growing counter's reads returned, and keeps
// at each the sets of adds that can sum to it. Updates must keep to real time.
type sweep struct {
	*growth
	budget *limit.Budget
	// A sweep is endless, or else keeps at most width sums, and for each set of adds
	// the cheapest of each of so many variants.
	endless  bool
	width    int
	variants uint64

	// values are those read, and layers has the sums for the first few.
	values, allowances []int64
	layers             [][]sum
	horizon
	// saved has the horizon of every saveEvery-th layer.
	saved []horizon
	// bit stands for a pending add in a sum's set. It is 0 if the add has only one gap to go in.
	bit []uint64

	next     []sum
	indexOf  map[[2]uint64]int32
	from     *sum
	tries    int
	fromAt   int32
	skipped  []problem.ID
	spending []int32
}

const (
	saveEvery = 16
	// triesPerWidth bounds the sets of adds that are tried from one sum.
	triesPerWidth = 8
	// A spare costs its price, and a share of scarcity that grows as its stock runs out.
	price, scarcity = 16, 32
)

// A horizon is the adds that the sums of one layer can choose from.
type horizon struct {
	// unreleased holds the adds that cannot yet be placed, in order of release, and
	// pending those that can and are not past their deadline, in order of completion.
	unreleased, pending []problem.ID
	freeBits            uint64
	// stocks holds the released spares of each amount, the largest first.
	stocks []stock
}

func (h horizon) clone() horizon {
	h.pending, h.stocks = slices.Clone(h.pending), slices.Clone(h.stocks)
	return h
}

type stock struct {
	amount int64
	spares []problem.ID
}

// A sum is a way to reach a value.
type sum struct {
	placed uint64
	// spent counts the spares of each stock. Sums share it, so it never changes.
	spent *[]int32
	// offset is the total of those spares.
	offset       int64
	parent, cost int32
	// haste is low if the adds that it placed are those that end first.
	haste int32
}

func newSweep(g *growth, budget *limit.Budget) *sweep {
	s := &sweep{growth: g, budget: budget, values: []int64{0}, allowances: []int64{0}, bit: make([]uint64, len(g.Ops)), horizon: horizon{freeBits: ^uint64(0)}, indexOf: map[[2]uint64]int32{}}
	for _, read := range g.reads.Of(0) {
		if g.size[read] > s.values[len(s.values)-1] {
			s.values, s.allowances = append(s.values, g.size[read]), append(s.allowances, g.allowance[read])
		}
	}
	for id := range problem.ID(len(g.Ops)) {
		if g.Ops[id].Updates() && g.size[id] > 0 {
			if s.unreleased = append(s.unreleased, id); g.Ops[id].Optional() {
				s.stocks = append(s.stocks, stock{amount: g.size[id]})
			}
		}
	}
	slices.SortStableFunc(s.unreleased, func(a, b problem.ID) int { return cmp.Compare(g.release[a], g.release[b]) })
	slices.SortFunc(s.stocks, func(a, b stock) int { return cmp.Compare(b.amount, a.amount) })
	s.stocks = slices.CompactFunc(s.stocks, func(a, b stock) bool { return a.amount == b.amount })
	none := make([]int32, len(s.stocks))
	s.layers, s.spending = [][]sum{{{spent: &none}}}, slices.Clone(none)
	return s
}

// persevere keeps few sums until they die out. Then it starts again from further back, with more.
func (s *sweep) persevere(narrowest, widest int) bool {
	for deaths, diedAt := 0, 0; ; {
		until := len(s.values)
		if s.width = narrowest << deaths; deaths > 0 {
			until = min(until, diedAt+saveEvery)
		}
		switch end := s.run(until); {
		case len(s.layers) == len(s.values):
			return true
		case end == found:
			deaths = 0
		case end == gaveUp || s.width >= widest:
			return false
		default:
			deaths, diedAt = deaths+1, max(diedAt, len(s.layers))
			back := min(len(s.saved)-1, max(0, diedAt/saveEvery-1<<(deaths-1)))
			s.horizon, s.saved, s.layers = s.saved[back], s.saved[:back], s.layers[:back*saveEvery+1]
		}
	}
}

// run adds layers until there are so many.
func (s *sweep) run(layers int) ending {
	for len(s.layers) < layers {
		if len(s.layers) > len(s.saved)*saveEvery {
			s.saved = append(s.saved, s.horizon.clone())
		}
		reached, goal := s.values[len(s.layers)-1], s.values[len(s.layers)]
		if !s.releaseAdds(reached, goal) {
			return gaveUp
		}
		last := s.layers[len(s.layers)-1]
		s.next = s.next[:0]
		clear(s.indexOf)
		for i := range last {
			s.from, s.fromAt, s.tries = &last[i], int32(i), triesPerWidth*s.width
			s.fill(s.pending, last[i].placed, goal-reached, problem.Never)
		}
		if !s.budget.Spend(1) {
			return gaveUp
		}
		if len(s.next) == 0 {
			return exhausted
		}
		s.keepCheapest()
		s.pending = slices.DeleteFunc(s.pending, func(id problem.ID) bool {
			if s.deadline[id] == goal {
				s.freeBits |= s.bit[id]
			}
			return s.deadline[id] == goal
		})
	}
	return found
}

// releaseAdds reports false if too many are pending at once.
func (s *sweep) releaseAdds(reached, goal int64) bool {
	for ; len(s.unreleased) > 0 && s.release[s.unreleased[0]] <= reached; s.unreleased = s.unreleased[1:] {
		id := s.unreleased[0]
		if s.Ops[id].Optional() {
			at, _ := slices.BinarySearchFunc(s.stocks, s.size[id], func(x stock, amount int64) int { return cmp.Compare(amount, x.amount) })
			s.stocks[at].spares = append(s.stocks[at].spares, id)
			continue
		}
		if s.pending = append(s.pending, id); s.deadline[id] > goal {
			if s.freeBits == 0 {
				return false
			}
			s.bit[id] = 1 << bits.TrailingZeros64(s.freeBits)
			s.freeBits &^= s.bit[id]
		}
	}
	slices.SortFunc(s.pending, func(a, b problem.ID) int { return cmp.Compare(s.Ops[a].End, s.Ops[b].End) })
	return true
}

// fill tries each set of the adds that fits in the room. One that begins after
// before must wait for an add that was passed over.
func (s *sweep) fill(adds []problem.ID, placed uint64, room int64, before int32) {
	if s.tries--; !s.budget.Spend(1) || s.tries < 0 && !s.endless {
		return
	}
	goal, skipped := s.values[len(s.layers)], len(s.skipped)
	defer func() { s.skipped = s.skipped[:skipped] }()
	for i, id := range adds {
		fits := s.size[id] <= room && s.Ops[id].Start < before
		switch {
		case placed&s.bit[id] != 0 && s.deadline[id] == goal:
			placed &^= s.bit[id]
		case placed&s.bit[id] != 0:
		case s.deadline[id] == goal && !fits:
			return
		case s.deadline[id] == goal:
			room -= s.size[id]
		default:
			if fits && !s.givesWay(id) {
				s.fill(adds[i+1:], placed|s.bit[id], room-s.size[id], before)
				s.skipped = append(s.skipped, id)
			}
			before = min(before, s.Ops[id].End)
		}
	}
	if s.from.offset+room > s.allowances[len(s.layers)] {
		return
	}
	copy(s.spending, *s.from.spent)
	if room == 0 {
		s.add(placed, 0, 0)
	} else if cost, filled := s.spend(s.stocks, room, before); filled {
		s.add(placed, room, cost)
	}
}

// givesWay reports whether a twin that more operations wait for was passed over.
func (s *sweep) givesWay(id problem.ID) bool {
	return slices.ContainsFunc(s.skipped, func(twin problem.ID) bool { return s.size[twin] == s.size[id] && s.deadline[twin] <= s.deadline[id] })
}

// spend fills the room with spares, the largest first, and notes them in spending.
func (s *sweep) spend(stocks []stock, room int64, before int32) (cost int32, filled bool) {
	for i, x := range stocks {
		spent := &s.spending[len(s.stocks)-len(stocks)+i]
		if x.amount > room || int(*spent) == len(x.spares) || s.Ops[x.spares[*spent]].Start > before {
			continue
		}
		if !s.endless {
			cost = price + scarcity/(int32(len(x.spares))-*spent)
			*spent++
		}
		if x.amount == room {
			return cost, true
		}
		if s.budget.Spend(1) {
			if rest, filled := s.spend(stocks[i:], room-x.amount, before); filled {
				return cost + rest, true
			}
		}
		if !s.endless {
			*spent--
		}
	}
	return 0, false
}

func (s *sweep) add(placed uint64, spares int64, cost int32) {
	next, key := sum{placed, s.from.spent, s.from.offset + spares, s.fromAt, s.from.cost + cost, 0}, [2]uint64{placed}
	if s.variants > 1 {
		for _, count := range s.spending {
			key[1] = model.Fingerprint{key[1]}.Then(uint64(count))[0]
		}
		key[1] %= s.variants
	}
	at, known := s.indexOf[key]
	if known && s.next[at].cost <= next.cost {
		return
	}
	if cost > 0 {
		spent := slices.Clone(s.spending)
		next.spent = &spent
	}
	if known {
		s.next[at] = next
	} else {
		s.indexOf[key], s.next = int32(len(s.next)), append(s.next, next)
	}
}

func (s *sweep) keepCheapest() {
	if s.endless {
		s.layers[len(s.layers)-1] = nil // nobody will ask for the order
	} else if len(s.next) > s.width {
		// Costs compare only at one offset: a sum that has spent less may have yet to.
		var turns [64]int32
		for turn, id := range s.pending {
			if s.bit[id] != 0 {
				turns[bits.TrailingZeros64(s.bit[id])] = int32(turn)
			}
		}
		for i := range s.next {
			for rest := s.next[i].placed; rest != 0; rest &= rest - 1 {
				s.next[i].haste += turns[bits.TrailingZeros64(rest)]
			}
		}
		slices.SortFunc(s.next, func(a, b sum) int {
			if a.offset != b.offset {
				return cmp.Compare(a.offset, b.offset)
			}
			return cmp.Or(int(a.cost-b.cost), int(a.haste-b.haste))
		})
		offset, count := int64(-1), 0
		s.next = slices.DeleteFunc(s.next, func(x sum) bool {
			if count++; x.offset != offset {
				offset, count = x.offset, 1
			}
			return count > s.width
		})
	}
	s.layers = append(s.layers, slices.Clone(s.next))
}

// suspects returns a read of the value that no sum reached, after one of the value before.
func (s *sweep) suspects() []problem.ID {
	reads := s.reads.Of(0)
	at, _ := slices.BinarySearchFunc(reads, s.values[len(s.layers)], func(read problem.ID, value int64) int { return cmp.Compare(s.size[read], value) })
	return slices.Clone(reads[max(0, at-1) : at+1])
}

// order returns the reads, and the adds that are not 0, as the first of the last sums has them.
func (s *sweep) order() []problem.ID {
	path := make([]sum, len(s.layers))
	for layer, at := len(path)-1, int32(0); layer >= 0; layer-- {
		path[layer] = s.layers[layer][at]
		at = path[layer].parent
	}
	layerOf := func(value int64) int {
		layer, _ := slices.BinarySearch(s.values, value)
		return layer
	}
	return problem.Group(len(path)+1, func(add func(int32, problem.ID)) {
		for _, id := range s.ByEnd() {
			if s.Ops[id].Updates() && s.size[id] > 0 {
				layer, last := layerOf(s.release[id])+1, layerOf(s.deadline[id])
				for layer < last && path[layer].placed&s.bit[id] == 0 {
					layer++
				}
				add(int32(layer), id)
			}
		}
		for layer := 1; layer < len(path); layer++ {
			for i, x := range s.stocks {
				for _, id := range x.spares[(*path[layer-1].spent)[i]:(*path[layer].spent)[i]] {
					add(int32(layer), id)
				}
			}
		}
		for _, read := range s.reads.Of(0) {
			add(int32(layerOf(s.size[read])), read)
		}
	}).All()
}
