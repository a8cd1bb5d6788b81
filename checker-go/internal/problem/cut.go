package problem

import "slices"

// Cut returns the problem of a history that holds only these operations, which
// must be in order. Updates that are cut away no longer count toward a
// staleness bound.
func (p *Problem) Cut(ids []ID) *Problem {
	part := p.NewCutter().Part(ids)
	part.markDue()
	return part
}

// A Cutter makes parts of one problem in time proportional to their sizes.
type Cutter struct {
	*Problem
	keys, processes, symbols renumbering
}

// NewCutter returns a Cutter of the problem.
func (p *Problem) NewCutter() *Cutter {
	return &Cutter{
		Problem:   p,
		keys:      renumbering{fresh: make([]int32, p.Keys())},
		processes: renumbering{fresh: make([]int32, p.Processes)},
		symbols:   renumbering{fresh: make([]int32, p.Symbols)},
	}
}

// Part is like Cut, but each update stays due when it is in the whole.
func (c *Cutter) Part(ids []ID) *Problem {
	part := &Problem{Whole: c.Whole, Ops: make([]Op, len(ids))}
	c.symbols.of(NoSymbol)
	offer := func(o Offer) Offer { return Offer{c.symbols.of(o.Value), c.symbols.of(o.Tagged)} }
	for i, id := range ids {
		op := &part.Ops[i]
		*op = c.Ops[id]
		op.Key, op.Process = c.keys.of(op.Key), c.processes.of(op.Process)
		op.Wants, op.Offer = c.symbols.of(op.Wants), offer(op.Offer)
		if c.Siblings == nil {
			continue
		}
		for _, symbol := range c.Siblings[id] {
			if part.Siblings == nil {
				part.Siblings = map[ID][]Symbol{}
			}
			part.Siblings[ID(i)] = append(part.Siblings[ID(i)], c.symbols.of(symbol))
		}
	}
	for _, key := range c.keys.old {
		part.Initials = append(part.Initials, offer(c.Initials[key]))
	}
	for _, edge := range c.DueEarly {
		from, hasFrom := slices.BinarySearch(ids, edge.From)
		to, hasTo := slices.BinarySearch(ids, edge.To)
		if hasFrom && hasTo {
			part.DueEarly = append(part.DueEarly, Edge{ID(from), ID(to)})
		}
	}
	c.keys.reset()
	part.Processes, part.Symbols = c.processes.reset(), c.symbols.reset()
	return part
}

// A renumbering hands out numbers from 0 in order of first use.
type renumbering struct {
	fresh []int32 // the new number plus one, by old number
	old   []int32
}

func (r *renumbering) of(old int32) int32 {
	if r.fresh[old] == 0 {
		r.old = append(r.old, old)
		r.fresh[old] = int32(len(r.old))
	}
	return r.fresh[old] - 1
}

// reset starts afresh, and returns how many numbers had been handed out.
func (r *renumbering) reset() int {
	used := len(r.old)
	for _, old := range r.old {
		r.fresh[old] = 0
	}
	r.old = r.old[:0]
	return used
}
