package visibility

import (
	"iter"
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
)

// A set holds operations. It is the root of a trie that never changes, so that
// the pasts of thousands of nodes share all but their recent ends.
type set uint32

const empty set = 0

// A branch is eight sets or, at the foot of a trie, 256 bits.
type branch [8]uint32

const leafShift, branchShift = 5, 3

// sets stores the tries. Cutting branches back to an earlier length frees all
// the sets made since.
type sets struct {
	branches []branch
	// top is the log of how many operations lie under each slot of a root.
	top uint
	// words is scratch space for of.
	words []uint32
}

func newSets(ops int) sets {
	s := sets{branches: make([]branch, 1, 1+4*ops), top: leafShift, words: make([]uint32, ops>>leafShift+len(branch{}))}
	for ops > len(branch{})<<s.top {
		s.top += branchShift
	}
	return s
}

func (s *sets) store(b branch) set {
	if b == (branch{}) {
		return empty
	}
	s.branches = append(s.branches, b)
	return set(len(s.branches) - 1)
}

func (s *sets) has(a set, id problem.ID) bool {
	slot := uint32(a)
	for shift := s.top; shift >= leafShift; shift -= branchShift {
		slot = s.branches[slot][id>>shift&7]
	}
	return slot>>(id&31)&1 == 1
}

func (s *sets) with(a set, id problem.ID) set { return s.withUnder(s.top, a, id) }

func (s *sets) withUnder(shift uint, a set, id problem.ID) set {
	b, slot := s.branches[a], id>>shift&7
	if shift == leafShift {
		b[slot] |= 1 << (id & 31)
	} else {
		b[slot] = uint32(s.withUnder(shift-branchShift, set(b[slot]), id))
	}
	return s.store(b)
}

// of returns the set of operations that are listed in any order.
func (s *sets) of(ids []problem.ID) set {
	low, high := problem.Never, problem.ID(-1)
	for _, id := range ids {
		s.words[id>>leafShift] |= 1 << (id & 31)
		low, high = min(low, id), max(high, id)
	}
	return s.gather(s.top, 0, low, high)
}

func (s *sets) gather(shift uint, from, low, high problem.ID) set {
	if from > high || int(from)+len(branch{})<<shift <= int(low) {
		return empty
	}
	var b branch
	for slot := range problem.ID(len(b)) {
		if shift == leafShift {
			b[slot], s.words[from>>leafShift+slot] = s.words[from>>leafShift+slot], 0
		} else {
			b[slot] = uint32(s.gather(shift-branchShift, from+slot<<shift, low, high))
		}
	}
	return s.store(b)
}

func (s *sets) union(a, b set) set { return s.unionUnder(s.top, a, b) }

func (s *sets) unionUnder(shift uint, a, b set) set {
	// Of two equal tries the older is kept, so that all come to share it.
	if a, b = min(a, b), max(a, b); a == empty || a == b {
		return b
	}
	x, y := s.branches[a], s.branches[b]
	both := x
	for slot := range both {
		if shift == leafShift {
			both[slot] |= y[slot]
		} else if x[slot] != y[slot] {
			both[slot] = uint32(s.unionUnder(shift-branchShift, set(x[slot]), set(y[slot])))
		}
	}
	switch both {
	case x:
		return a
	case y:
		return b
	default:
		return s.store(both)
	}
}

// members yields in order those that are in a and in among, but not in except.
func (s *sets) members(a, among, except set) iter.Seq[problem.ID] {
	return func(yield func(problem.ID) bool) { s.visit(s.top, 0, a, among, except, yield) }
}

func (s *sets) visit(shift uint, from problem.ID, a, among, except set, yield func(problem.ID) bool) bool {
	x, y, z := s.branches[a], s.branches[among], s.branches[except]
	for slot := range problem.ID(len(x)) {
		if shift == leafShift {
			for rest := x[slot] & y[slot] &^ z[slot]; rest != 0; rest &= rest - 1 {
				if !yield(from + slot<<shift + problem.ID(bits.TrailingZeros32(rest))) {
					return false
				}
			}
		} else if x[slot] != 0 && y[slot] != 0 && x[slot] != z[slot] && y[slot] != z[slot] &&
			!s.visit(shift-branchShift, from+slot<<shift, set(x[slot]), set(y[slot]), set(z[slot]), yield) {
			return false
		}
	}
	return true
}

// first returns the first of members, or noOp.
func (s *sets) first(a, among, except set) problem.ID {
	for id := range s.members(a, among, except) {
		return id
	}
	return noOp
}

// last returns the greatest member, or noOp.
func (s *sets) last(a set) problem.ID {
	if a == empty {
		return noOp
	}
	id, slot := problem.ID(0), uint32(a)
	for shift := s.top; shift >= leafShift; shift -= branchShift {
		b, at := &s.branches[slot], problem.ID(len(branch{})-1)
		for b[at] == 0 {
			at--
		}
		id, slot = id+at<<shift, b[at]
	}
	return id + problem.ID(bits.Len32(slot)-1)
}
