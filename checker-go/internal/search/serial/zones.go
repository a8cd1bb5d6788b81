package serial

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A block is a write, or an initial value, with all that descends from it: its
// reads, then the CAS that replaced it, then that one's reads, and so on. No
// other operation of the key can stand inside a block.
type block struct {
	// from and to delimit the block's operations in the list of all blocks.
	from, to int32
	// rank is the first end plus the last start among them.
	rank int64
}

// Zones decides linearizability on one key without a search when all
// sources are known, after Gibbons and Korach. Otherwise it leaves out the
// ambiguous reads, and can still refute.
//
// Block A must precede block B if A's first end is before B's last start. When
// that holds one way only, A has the smaller rank. So sorting by rank meets real
// time unless two blocks must each precede the other.
func Zones(in *strategy.Input) problem.Outcome {
	p, sources := in.Problem, in.Sources()
	readers := p.Readers(sources)
	members := make([]problem.ID, 0, len(p.Ops))
	gather := func(head problem.ID) block {
		from := len(members)
		for update, more := head, true; more; {
			if update != problem.Initial {
				members = append(members, update)
			}
			more = false
			for _, reader := range readers.Of(p.Slot(update, 0)) {
				if p.Ops[reader].Updates() {
					update, more = reader, true
				} else {
					members = append(members, reader)
				}
			}
		}
		firstEnd, lastStart := problem.Never, int32(0)
		for _, id := range members[from:] {
			firstEnd, lastStart = min(firstEnd, p.Ops[id].End), max(lastStart, p.Ops[id].Start)
		}
		return block{int32(from), int32(len(members)), int64(firstEnd) + int64(lastStart)}
	}
	blocks := append(make([]block, 0, len(p.Ops)/2), gather(problem.Initial))
	expected := 0
	for id := range problem.ID(len(p.Ops)) {
		if sources.Known(id) {
			expected++
		} else if sources.Needed[id] && p.Ops[id].Updates() {
			blocks = append(blocks, gather(id))
			expected++
		}
	}
	if len(members) < expected {
		return problem.Violated(outsideBlocks(sources, members))
	}
	slices.SortFunc(blocks[1:], func(a, b block) int { return cmp.Or(cmp.Compare(a.rank, b.rank), int(a.from-b.from)) })

	order := make([]problem.ID, 0, len(members))
	lastBegun, itsBlock := problem.ID(0), blocks[0]
	for _, b := range blocks {
		for _, id := range members[b.from:b.to] {
			if id >= lastBegun {
				lastBegun, itsBlock = id, b
			}
			if p.Ops[id].End < p.Ops[lastBegun].Start {
				return problem.Violated(id, lastBegun, slices.Max(members[b.from:b.to]), firstEnded(p, members[itsBlock.from:itsBlock.to]))
			}
			order = append(order, id)
		}
	}
	if !sources.AllKnown {
		return problem.Undecided()
	}
	return problem.Holds(&problem.Ordering{Serial: true, Total: order})
}

// outsideBlocks returns a reader that descends from no write: it is on, or
// behind, a ring of CAS operations that read from each other.
func outsideBlocks(sources *problem.Sources, members []problem.ID) problem.ID {
	inside := make([]bool, len(sources.Of))
	for _, id := range members {
		inside[id] = true
	}
	id := problem.ID(0)
	for inside[id] || !sources.Known(id) {
		id++
	}
	return id
}

func firstEnded(p *problem.Problem, ids []problem.ID) problem.ID {
	return slices.MinFunc(ids, func(a, b problem.ID) int { return cmp.Compare(p.Ops[a].End, p.Ops[b].End) })
}
