package replay

import (
	"cmp"
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A sum is a way to reach a value.
type sum struct {
	placed uint64
	// spent counts the optional updates of each pool. Sums share it, so it never changes.
	spent *[]int32
	// offset is the total of those optional updates.
	offset       int64
	parent, cost int32
	// turns is low if the adds that it placed are those that end first.
	turns int32
}

// releaseAdds reports false if too many are pending at once.
func (s *sweep) releaseAdds(reached, goal int64) bool {
	for ; len(s.unreleased) > 0 && s.release[s.unreleased[0]] <= reached; s.unreleased = s.unreleased[1:] {
		id := s.unreleased[0]
		if s.Ops[id].Optional() {
			at, _ := slices.BinarySearchFunc(s.pools, s.size[id], func(x pool, amount int64) int { return cmp.Compare(amount, x.amount) })
			s.pools[at].optionals = append(s.pools[at].optionals, id)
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
	slices.SortFunc(s.pending, func(a, b problem.ID) int {
		return cmp.Or(cmp.Compare(s.timed.Ops[a].End, s.timed.Ops[b].End), int(a-b))
	})
	return true
}

// fill tries each set of the adds that fits in the room. One that begins after
// before must wait for an add that was passed over.
func (s *sweep) fill(adds []problem.ID, placed uint64, room int64, before int32) {
	if s.tries--; !s.budget.Spend(1) || s.tries < 0 && !s.reusable {
		return
	}
	goal, skipped := s.values[len(s.layers)], len(s.skipped)
	defer func() { s.skipped = s.skipped[:skipped] }()
	for i, id := range adds {
		fits := s.size[id] <= room && s.isReady(id, placed, before)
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
			before = min(before, s.timed.Ops[id].End)
		}
	}
	if s.from.offset+room > s.allowances[len(s.layers)] {
		return
	}
	copy(s.spending, *s.from.spent)
	if room == 0 {
		s.add(placed, 0, 0)
	} else if cost, filled := s.spend(s.pools, placed, room, before); filled {
		s.add(placed, room, cost)
	}
}

func (s *sweep) isReady(id problem.ID, placed uint64, before int32) bool {
	previous := s.previous[id]
	return s.Ops[id].Start < before && (previous == noOp || s.deadline[previous] <= s.values[len(s.layers)] || placed&s.bit[previous] != 0)
}

// givesWay reports whether a twin that more operations wait for was passed over.
func (s *sweep) givesWay(id problem.ID) bool {
	return slices.ContainsFunc(s.skipped, func(twin problem.ID) bool { return s.size[twin] == s.size[id] && s.deadline[twin] <= s.deadline[id] })
}

// spend fills the room with optional adds, the largest first, and notes them in
// spending. Reusable ones cost nothing, and so no sum remembers them.
func (s *sweep) spend(pools []pool, placed uint64, room int64, before int32) (cost int32, filled bool) {
	for i, x := range pools {
		spent := &s.spending[len(s.pools)-len(pools)+i]
		if x.amount > room || int(*spent) == len(x.optionals) || !s.isReady(x.optionals[*spent], placed, before) {
			continue
		}
		if !s.reusable {
			cost = price + scarcity/(int32(len(x.optionals))-*spent)
		}
		*spent++
		if x.amount == room {
			return cost, true
		}
		if s.budget.Spend(1) {
			if rest, filled := s.spend(pools[i:], placed, room-x.amount, before); filled {
				return cost + rest, true
			}
		}
		*spent--
	}
	return 0, false
}

func (s *sweep) add(placed uint64, optionals int64, cost int32) {
	next, key := sum{placed, s.from.spent, s.from.offset + optionals, s.fromAt, s.from.cost + cost, 0}, [2]uint64{placed}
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
	if s.reusable {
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
				s.next[i].turns += turns[bits.TrailingZeros64(rest)]
			}
		}
		slices.SortFunc(s.next, func(a, b sum) int {
			if a.offset != b.offset {
				return cmp.Compare(a.offset, b.offset)
			}
			return cmp.Or(int(a.cost-b.cost), int(a.turns-b.turns))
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
