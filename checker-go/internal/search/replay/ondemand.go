package replay

import "slices"

// onDemandStalls is how often in a row a search that spends on demand may stall, in the first round.
const onDemandStalls = 48

// grants ration optional updates. A search that spends one to get out of each small
// mistake has none left when a reader truly needs one, and by then the mistakes are
// too far back to undo. So it spends nothing until it stalls, and is then granted a
// little, for use near that spot.
type grants struct {
	// from has, in order, the progress from which each further update may be spent.
	from []int32
	// Those that are not used lapse once the search is past lapseAt.
	lapseAt      int32
	evenUnlikely bool
	// withheld says that a state may have died only for want of a grant.
	withheld bool
}

// ration drops the moves that a state, having spent so many, may not make.
func (g *grants) ration(moves []move, progress int32, spent int) []move {
	granted := spent < len(g.from) && g.from[spent] <= progress
	kept := slices.DeleteFunc(moves, func(m move) bool { return m.optional && (!granted || m.unlikely && !g.evenUnlikely) })
	g.withheld = g.withheld || len(kept) < len(moves)
	return kept
}

// afterStall grants more, from the progress at which the search will start again.
func (g *grants) afterStall(back, furthest int32, stalls uint32) {
	at, _ := slices.BinarySearch(g.from, back)
	g.from = slices.Insert(g.from, at, slices.Repeat([]int32{back}, int(1+stalls/8))...)
	g.lapseAt, g.evenUnlikely = furthest, stalls >= onDemandStalls/2
}

func (g *grants) advance(furthest int32, spent int) {
	if furthest > g.lapseAt {
		g.from = g.from[:min(spent, len(g.from))]
	}
}
