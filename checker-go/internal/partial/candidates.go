package partial

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/model"
)

// A style is one way to guess a reader's source. Guesses order the search and
// bound it, and never decide it.
type style struct {
	// widen doubles the number of candidates this many times.
	widen int
	// freshest prefers the last update that had ended, as a linearizable store
	// would. The default is the oldest that is not overwritten, which commits the
	// reader to seeing the least.
	freshest bool
	// noise is the chance that a reader takes its second guess first.
	noise float64
}

func (c *chooser) randomStyle(stalls int) style {
	return style{widen: c.random.IntN(1 + min(stalls/2, 12)), freshest: c.random.IntN(2) == 0, noise: c.random.Float64() / 8}
}

type rankedSource struct {
	id   model.ID
	tier sourceTier
	rank int32
}

type sourceTier int32

const (
	// alreadySeen costs the reader nothing.
	alreadySeen sourceTier = iota
	// ahead already wins over all that the reader sees.
	ahead
	// behind would have to move in the arbitration order.
	behind
	notBegun
	// hidden will fail. It is tried so that the reasons are blamed.
	hidden
)

// candidates returns sources for the reader, best first, and whether those are all.
func (c *chooser) candidates(reader model.ID, past clock.Clock) ([]model.ID, bool) {
	op := &c.Ops[reader]
	providers := c.Providers(op.Wants)
	begun := sort.Search(len(providers), func(i int) bool { return c.Ops[providers[i]].Start > op.End })
	width := 8 << min(c.style.widen+c.effort.Round/2, 20)
	from, to := max(0, begun-width), min(len(providers), begun+width/4)

	c.rivals = c.clocks.Latest(c.rivals[:0], op.Key, past, nil)
	c.ranked = c.ranked[:0]
	winner := int32(-1)
	for _, seen := range c.rivals {
		if winner = max(winner, c.order.place[seen]); c.Ops[seen].Serves(op.Wants) {
			c.ranked = append(c.ranked, rankedSource{seen, alreadySeen, -c.order.place[seen]})
		}
	}
	if c.Initials[op.Key].Serves(op.Wants) {
		initial := rankedSource{model.Initial, hidden, 0}
		if len(c.rivals) == 0 {
			initial.tier = alreadySeen
		}
		c.ranked = append(c.ranked, initial)
	}
	seen := len(c.ranked)
	for _, id := range providers[from:to] {
		if id != reader && !slices.ContainsFunc(c.ranked[:seen], func(r rankedSource) bool { return r.id == id }) {
			c.ranked = append(c.ranked, c.rank(id, op, past, winner))
		}
	}
	slices.SortFunc(c.ranked, func(a, b rankedSource) int {
		return cmp.Or(cmp.Compare(a.tier, b.tier), cmp.Compare(a.rank, b.rank), cmp.Compare(a.id, b.id))
	})
	c.budget.Spend(len(c.ranked) / 4)
	candidates := make([]model.ID, len(c.ranked))
	for i, r := range c.ranked {
		candidates[i] = r.id
	}
	if len(candidates) > 1 && c.ranked[1].tier <= behind && c.random.Float64() < c.style.noise {
		candidates[0], candidates[1] = candidates[1], candidates[0]
	}
	return candidates, to-from == len(providers)
}

func (c *chooser) rank(id model.ID, reader *model.Op, past clock.Clock, winner int32) rankedSource {
	source, place := &c.Ops[id], c.order.place[id]
	switch {
	case source.Start > reader.End:
		return rankedSource{id, notBegun, source.Start}
	case c.done[id] && c.clocks.Sees(past, id):
		return rankedSource{id, hidden, -place}
	case place < winner && c.arbitrated:
		return rankedSource{id, behind, -place}
	case c.style.freshest && source.End < reader.Start:
		return rankedSource{id, ahead, -source.End}
	default:
		return rankedSource{id, ahead, place}
	}
}
