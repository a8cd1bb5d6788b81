package replay

import "slices"

// thriftyStalls is how often in a row a thrifty search may stall, in the first round.
const thriftyStalls = 48

// A thrift rations spares. A search that spends one to get out of each small
// mistake has none left when a reader truly needs one, and by then the mistakes
// are too far back to undo. So a thrifty search spends nothing until it stalls,
// and is then granted a little, for use near that spot.
type thrift struct {
	// grants has, in order, the progress from which each further spare may be spent.
	grants []int32
	// Grants that are not used lapse once the search is past lapseAt.
	lapseAt  int32
	withheld bool
}

// ration drops the spares from the moves of a state that has spent all that it may.
func (t *thrift) ration(moves []move, progress int32, spent int) []move {
	if spent < len(t.grants) && t.grants[spent] <= progress {
		return moves
	}
	kept := slices.DeleteFunc(moves, func(m move) bool { return m.spare })
	t.withheld = t.withheld || len(kept) < len(moves)
	return kept
}

// hasWithheld reports whether a state may have died only for want of a spare.
func (t *thrift) hasWithheld() bool { return t != nil && t.withheld }

// relent answers a stall, after which the search will start again from back.
func (t *thrift) relent(back, furthest int32, stalls uint32) {
	at, _ := slices.BinarySearch(t.grants, back)
	t.grants, t.lapseAt = slices.Insert(t.grants, at, slices.Repeat([]int32{back}, int(1+stalls/8))...), furthest
}

func (t *thrift) advance(furthest int32, spent int) {
	if t != nil && furthest > t.lapseAt {
		t.grants = t.grants[:min(spent, len(t.grants))]
	}
}
