package learn

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A chain is a list of updates of one key that the level requires to be in that order.
type chain []problem.ID

// chains covers sets of updates with chains, each set when it is first needed.
type chains struct {
	problem               *problem.Problem
	inSession, inRealTime bool
	// offering and atMost are by symbol.
	offering, atMost [][]chain
	byKey            *problem.Lists
}

func newChains(p *problem.Problem, l level.Level) chains {
	return chains{
		problem: p, offering: make([][]chain, p.Symbols), atMost: make([][]chain, p.Symbols),
		inSession: l.Requires(level.MonotonicWrites) || l.Requires(level.PerKey), inRealTime: l.Requires(level.RealTimeWrites),
	}
}

func (c *chains) cover(updates []problem.ID) []chain {
	cover, latest := []chain{}, map[int32]int{}
	for _, id := range updates {
		precedes := func(ch chain) bool { return c.problem.EndsBefore(ch[len(ch)-1], id) }
		process := c.problem.Ops[id].Process
		at, known := latest[process]
		switch {
		case c.inRealTime:
			at = slices.IndexFunc(cover, precedes)
		case !c.inSession || !known || !precedes(cover[at]):
			at = -1
		}
		if at < 0 {
			at, cover = len(cover), append(cover, nil)
		}
		if cover[at] = append(cover[at], id); !c.problem.Ops[id].Optional() {
			latest[process] = at
		}
	}
	return cover
}

// providers covers the updates that offer a symbol.
func (c *chains) providers(symbol problem.Symbol) []chain {
	if c.offering[symbol] == nil {
		c.offering[symbol] = c.cover(c.problem.Providers(symbol))
	}
	return c.offering[symbol]
}

// companions covers the updates that may share a frontier with a source, and
// leave the result that siblings or max makes of it as it is.
func (c *chains) companions(source *problem.Op) []chain {
	p := c.problem
	if p.Semantics.Resolve == verdict.Siblings {
		return c.providers(source.Value)
	}
	if c.byKey == nil {
		byKey := p.UpdatesByKey()
		c.byKey = &byKey
	}
	if c.atMost[source.Value] == nil {
		greater := func(id problem.ID) bool { return p.Rank(&p.Ops[id]) > p.Rank(source) }
		c.atMost[source.Value] = c.cover(slices.DeleteFunc(slices.Clone(c.byKey.Of(source.Key)), greater))
	}
	return c.atMost[source.Value]
}
