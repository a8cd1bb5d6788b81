package visibility

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A beam searches for adds that, with all in their pasts, have an exact sum. It
// keeps a few subsets for each sum so far.
type beam struct {
	// keys are the read's own, and then others that its process will read. room
	// is how much more of each it may see by then.
	keys []int32
	room gains
	// adds numbers those that a subset may have.
	adds []problem.ID
	goal int64
	// width is how many subsets to keep, of those nearest to the goal. Hits have reached it.
	width         int
	subsets, hits []subset
	bySum         map[int64][][4]uint64
}

// gains is by place in beam.keys.
type gains [12]int64

// A subset is closed under the ordering.
type subset struct {
	has [4]uint64
	gains
}

// extend returns adds that bring a read's view up by a sum. It passes over so many ways, if there are more.
func (r *oldestRule) extend(reader problem.ID, missing int64, passOver int) (adds []problem.ID, found bool) {
	b, past, key, candidates := &r.beam, r.past[reader], r.Ops[reader].Key, r.candidates(reader)
	r.findRoom(reader, missing)
	// While much is missing there is no need to be choosy.
	for ; len(candidates) > 0 && abs(missing) > r.margin[key]; candidates = candidates[1:] {
		var gain gains
		for add := range r.members(r.past[candidates[0]], r.allAdds, past) {
			b.count(&gain, r.Problem, add)
		}
		if r.Budget.Spend(1); !b.allows(&gain) {
			continue
		}
		if 2*abs(missing-gain[0]) < r.margin[key] {
			break
		}
		adds, past, missing = append(adds, candidates[0]), r.union(past, r.past[candidates[0]]), missing-gain[0]
		for i := range b.keys {
			b.room[i] -= gain[i]
		}
	}
	b.start(missing, 64<<min(r.Effort.Round, 8))
	for _, add := range candidates {
		if len(b.hits) > passOver || !r.Budget.Spend(1+len(b.subsets)/4) {
			break
		}
		if brings, fits := b.number(r.members(r.past[add], r.allAdds, past)); fits {
			b.add(r.Problem, brings)
		}
	}
	if len(b.hits) == 0 {
		return nil, false
	}
	for bit := range b.hits[passOver%len(b.hits)].bits {
		if r.Ops[b.adds[bit]].Key == key {
			adds = append(adds, b.adds[bit])
		}
	}
	return adds, true
}

// findRoom looks at the next reads of a process, which will see all that this one does.
func (r *oldestRule) findRoom(reader problem.ID, missing int64) {
	b, op := &r.beam, &r.Ops[reader]
	b.keys, b.room[0] = append(b.keys[:0], op.Key), missing
	if r.whole[op.Key].low < 0 {
		b.room[0] = math.MaxInt64 / 2
	}
	if r.Keys() == 1 || !r.Level.Requires(level.MonotonicReads) {
		return
	}
	const readsAhead = 40
	for next, steps := r.nextRead[reader], 0; next != noOp && steps < readsAhead && len(b.keys) < len(b.room); next, steps = r.nextRead[next], steps+1 {
		key := r.Ops[next].Key
		if r.whole[key].low < 0 || slices.Contains(b.keys, key) {
			continue
		}
		room := r.wanted(next) - r.seenBy(reader, key).sum()
		for id := reader; id < next && r.Level.Requires(level.ReadYourWrites); id++ {
			if own := &r.Ops[id]; own.Process == op.Process && own.Key == key && own.Updates() && !own.Optional() && !r.sees(reader, id) {
				room -= r.Data(id).Amount
			}
		}
		b.room[len(b.keys)], b.keys = room, append(b.keys, key)
	}
}

func (b *beam) start(goal int64, width int) {
	b.goal, b.width, b.adds, b.hits, b.subsets = goal, width, b.adds[:0], b.hits[:0], append(b.subsets[:0], subset{})
	if b.bySum == nil {
		b.bySum = map[int64][][4]uint64{}
	}
	clear(b.bySum)
}

func (b *beam) count(g *gains, p *problem.Problem, add problem.ID) {
	if at := slices.Index(b.keys, p.Ops[add].Key); at >= 0 {
		g[at] += p.Data(add).Amount
	}
}

func (b *beam) allows(g *gains) bool {
	for i := range b.keys {
		if g[i] > b.room[i] {
			return false
		}
	}
	return true
}

// number returns a subset without its gains, unless there are too many adds to number.
func (b *beam) number(adds iter.Seq[problem.ID]) (s subset, fits bool) {
	known := len(b.adds)
	for add := range adds {
		bit := slices.Index(b.adds[:known], add)
		if bit < 0 {
			bit, b.adds = len(b.adds), append(b.adds, add)
		}
		if bit >= 64*len(s.has) {
			b.adds = b.adds[:known]
			return s, false
		}
		s.has[bit/64] |= 1 << (bit % 64)
	}
	return s, true
}

func (s *subset) bits(yield func(int) bool) {
	for i, word := range s.has {
		for ; word != 0; word &= word - 1 {
			if !yield(64*i + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// add joins some adds to each subset.
func (b *beam) add(p *problem.Problem, brings subset) {
	const perSum = 3
	for _, grown := range b.subsets {
		news := brings
		for i := range news.has {
			news.has[i] &^= grown.has[i]
			grown.has[i] |= brings.has[i]
		}
		for bit := range news.bits {
			b.count(&grown.gains, p, b.adds[bit])
		}
		sum := grown.gains[0]
		switch same := func(other subset) bool { return other.has == grown.has }; {
		case news.has == subset{}.has || !b.allows(&grown.gains):
		case sum == b.goal && !slices.ContainsFunc(b.hits, same):
			b.hits = append(b.hits, grown)
		case sum != b.goal && len(b.bySum[sum]) < perSum && !slices.Contains(b.bySum[sum], grown.has):
			b.bySum[sum], b.subsets = append(b.bySum[sum], grown.has), append(b.subsets, grown)
		}
	}
	if len(b.subsets) > 2*b.width {
		slices.SortStableFunc(b.subsets, func(x, y subset) int { return cmp.Compare(abs(b.goal-x.gains[0]), abs(b.goal-y.gains[0])) })
		b.subsets = b.subsets[:b.width]
	}
}
