package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
)

// IsOneGrowingCounter is the condition for CheapestSums and AllSums.
func IsOneGrowingCounter(in *strategy.Input) bool {
	return in.Type == model.Counter && in.Keys() == 1 && planOf(in).timed != nil && planOf(in).growth != nil
}

// CheapestSums looks for the order that spends the fewest optional updates, and the least
// scarce. A depth-first search would spend a 1 and a 2 where a 3 took effect, and
// find no 1 left some thousands of operations later.
func CheapestSums(in *strategy.Input) problem.Outcome { return planOf(in).cheapestSums(in) }

func (pl *plan) cheapestSums(in *strategy.Input) problem.Outcome {
	if pl.refuted() {
		return problem.Undecided()
	}
	s, doublings := newSweep(pl.growth, in.Budget), min(in.Effort.Round, 10)
	if s.variants = uint64(in.Effort.Scale(1)); !s.persevere(2<<doublings, 256<<doublings) {
		return problem.Undecided(s.suspects()...)
	}
	return extend(in, chain(nil, s.order()), nil)
}

// AllSums refutes the level if the adds cannot sum to the values read, even if
// each optional update could be spent any number of times.
func AllSums(in *strategy.Input) problem.Outcome {
	if planOf(in).refuted() {
		return ForcedOrder(in)
	}
	s := newSweep(planOf(in).growth, in.Budget)
	if s.reusable = true; s.run(len(s.values)) == exhausted {
		return problem.Violated(s.suspects()...)
	}
	return problem.Undecided()
}

// A sweep goes through the values that a growing counter's reads returned, and keeps
// at each the sets of adds that can sum to it. Updates must keep to real time.
type sweep struct {
	*growth
	budget *limit.Budget
	// Unless optional adds are reusable, a layer keeps at most width sums of each
	// offset, and for each set of adds the cheapest of each of so many variants.
	reusable bool
	width    int
	variants uint64

	// values are those read, and layers has the sums for the first few.
	values, allowances []int64
	layers             [][]sum
	choices
	// saved has the choices of every saveEvery-th layer.
	saved []choices
	// bit stands for a pending add in a sum's set. It is 0 if the add has only one gap to go in.
	bit []uint64
	// previous has the last acknowledged add that each add follows in its session, or noOp.
	previous []problem.ID

	// The rest serves the layer that is being made.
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
	// An optional update costs its price, and a share of scarcity that grows as its pool runs out.
	price, scarcity = 16, 32
)

// choices are the adds that the sums of one layer can choose from.
type choices struct {
	// unreleased holds the adds that cannot yet be placed, in order of release, and
	// pending those that can and are not past their deadline, in order of completion.
	unreleased, pending []problem.ID
	freeBits            uint64
	// pools holds the released optional updates of each amount, the largest first.
	pools []pool
}

func cloneChoices(c choices) choices {
	c.pending, c.pools = slices.Clone(c.pending), slices.Clone(c.pools)
	return c
}

type pool struct {
	amount    int64
	optionals []problem.ID
}

func newSweep(g *growth, budget *limit.Budget) *sweep {
	s := &sweep{
		growth: g, budget: budget, values: []int64{0}, allowances: []int64{0},
		bit: make([]uint64, len(g.Ops)), choices: choices{freeBits: ^uint64(0)}, indexOf: map[[2]uint64]int32{},
	}
	for _, read := range g.reads.Of(0) {
		if g.size[read] > s.values[len(s.values)-1] {
			s.values, s.allowances = append(s.values, g.size[read]), append(s.allowances, g.allowance[read])
		}
	}
	s.previous = problem.Filled(len(g.Ops), noOp)
	lastAdd := problem.Filled(g.Processes, noOp)
	for id := range problem.ID(len(g.Ops)) {
		if op := &g.Ops[id]; op.Updates() && g.size[id] > 0 {
			if last := lastAdd[op.Process]; last != noOp && g.EndsBefore(last, id) {
				s.previous[id] = last
			}
			if !op.Optional() {
				lastAdd[op.Process] = id
			}
			if s.unreleased = append(s.unreleased, id); g.Ops[id].Optional() {
				s.pools = append(s.pools, pool{amount: g.size[id]})
			}
		}
	}
	slices.SortStableFunc(s.unreleased, func(a, b problem.ID) int { return cmp.Compare(g.release[a], g.release[b]) })
	slices.SortFunc(s.pools, func(a, b pool) int { return cmp.Compare(b.amount, a.amount) })
	s.pools = slices.CompactFunc(s.pools, func(a, b pool) bool { return a.amount == b.amount })
	none := make([]int32, len(s.pools))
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
			s.choices, s.saved, s.layers = s.saved[back], s.saved[:back], s.layers[:back*saveEvery+1]
		}
	}
}

// run adds layers until there are so many.
func (s *sweep) run(layers int) ending {
	for len(s.layers) < layers {
		if len(s.layers) > len(s.saved)*saveEvery {
			s.saved = append(s.saved, cloneChoices(s.choices))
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
		for _, id := range s.timed.ByEnd() {
			if s.Ops[id].Updates() && s.size[id] > 0 {
				layer, last := layerOf(s.release[id])+1, layerOf(s.deadline[id])
				for layer < last && path[layer].placed&s.bit[id] == 0 {
					layer++
				}
				add(int32(layer), id)
			}
		}
		for layer := 1; layer < len(path); layer++ {
			for i, x := range s.pools {
				for _, id := range x.optionals[(*path[layer-1].spent)[i]:(*path[layer].spent)[i]] {
					add(int32(layer), id)
				}
			}
		}
		for _, read := range s.reads.Of(0) {
			add(int32(layerOf(s.size[read])), read)
		}
	}).All()
}
