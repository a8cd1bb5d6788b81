package problem

import (
	"slices"
	"sort"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Around returns the operations within a radius of any of the centers, in order.
func (p *Problem) Around(centers []ID, radius int) []ID {
	var ids []ID
	next := 0
	for _, center := range slices.Sorted(slices.Values(centers)) {
		for next = max(next, int(center)-radius); next <= min(len(p.Ops)-1, int(center)+radius); next++ {
			ids = append(ids, ID(next))
		}
	}
	return ids
}

// A Closer completes a set of operations with every update that one of its
// readers could depend on. An ordering of the whole problem then restricts to an
// ordering of the set, so a set that violates the level shows that the whole does.
type Closer struct {
	*Problem
	// overwriters is set when the level follows real time.
	overwriters []ID
	// byMax and bySiblings say that a reader also depends on updates that can
	// hide another from it.
	byMax, bySiblings bool

	epoch         int32
	opIn, takenIn []int32
	members       []ID
}

// NewCloser returns a Closer for a level.
func (p *Problem) NewCloser(l level.Level) *Closer {
	c := &Closer{Problem: p, opIn: make([]int32, len(p.Ops)), takenIn: make([]int32, p.Symbols)}
	c.byMax = l.Convergence == level.Convergent && p.Semantics.Resolve == verdict.Max
	c.bySiblings = l.Convergence == level.Convergent && p.Semantics.Resolve == verdict.Siblings
	if l.Requires(level.RealTime) && !c.byMax && !c.bySiblings {
		c.overwriters = p.Overwriters()
	}
	return c
}

// Close returns the closure of the roots, in order.
func (c *Closer) Close(roots []ID) []ID {
	c.epoch++
	c.members = nil
	horizon := int32(0)
	for _, id := range roots {
		c.add(id)
	}
	// An indeterminate CAS never ends, but it is of use only until the last
	// acknowledged member does. That horizon may move as members are added.
	for next, stable := 0, false; !stable; {
		for ; next < len(c.members); next++ {
			if op := &c.Ops[c.members[next]]; !op.Optional() {
				horizon = max(horizon, op.End)
				c.addSources(c.members[next], op.End)
			}
		}
		for _, id := range c.members {
			if c.Ops[id].Optional() {
				c.addSources(id, horizon)
			}
		}
		stable = next == len(c.members)
	}
	slices.Sort(c.members)
	return c.members
}

func (c *Closer) add(id ID) {
	if c.opIn[id] != c.epoch {
		c.opIn[id], c.members = c.epoch, append(c.members, id)
	}
}

func (c *Closer) addSources(reader ID, until int32) {
	for _, symbol := range c.Wanted(reader) {
		providers := c.Providers(symbol)
		if c.overwriters != nil && len(providers) > 1 {
			c.addSurvivors(reader, providers, until)
			continue
		}
		if c.takenIn[symbol] == c.epoch {
			continue
		}
		c.takenIn[symbol] = c.epoch
		for _, id := range providers {
			c.add(id)
		}
		if len(providers) > 0 {
			c.addHiders(&c.Ops[providers[0]])
		}
	}
}

// addSurvivors adds the providers that real time leaves possible. If there is
// none it adds the nearest, so that the set still shows what is wrong.
func (c *Closer) addSurvivors(reader ID, providers []ID, until int32) {
	begun := sort.Search(len(providers), func(i int) bool { return c.Ops[providers[i]].Start > until })
	nearest := providers[min(begun, len(providers)-1)]
	survives := false
	for _, id := range providers[:begun] {
		if id == reader {
			continue
		}
		if c.Survives(id, c.overwriters[reader]) {
			survives = true
			c.add(id)
		} else if c.Ops[nearest].Start > until || nearest == reader || c.Ops[id].End > c.Ops[nearest].End {
			nearest = id
		}
	}
	if !survives {
		c.add(nearest)
	}
}

func (c *Closer) addHiders(source *Op) {
	if c.bySiblings {
		for _, id := range c.Providers(source.Value) {
			c.add(id)
		}
	}
	for id := 0; c.byMax && id < len(c.Ops); id++ {
		if op := &c.Ops[id]; op.Key == source.Key && op.Updates() && c.Rank(op) <= c.Rank(source) {
			c.add(ID(id))
		}
	}
}
