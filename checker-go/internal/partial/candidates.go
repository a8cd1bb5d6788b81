package partial

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/model"
)

// A rankedSource is a guess. Guesses order the search and bound it, and never decide it.
type rankedSource struct {
	id   model.ID
	cost int32
}

// The cost of a source is, in the main, how many updates it would make visible.
// Whatever a reader sees can only limit what its process may read next.
const (
	// unfinished is an update still under way, or one that timed out.
	unfinished = 1000
	notBegun   = 1 << 20
	// hidden will fail. It is tried so that the reasons are blamed.
	hidden = 1 << 30
)

// candidates returns sources for the reader, best first, and whether those are all.
func (c *chooser) candidates(reader model.ID, past clock.Clock) ([]model.ID, bool) {
	op := &c.Ops[reader]
	providers := c.Providers(op.Wants)
	begun := sort.Search(len(providers), func(i int) bool { return c.Ops[providers[i]].Start > op.End })
	width := 8 << min(c.widening+c.effort.Round/2, 20)
	from, to := max(0, begun-width), min(len(providers), begun+width/4)
	// One read from the future gets a reader out of any corner, and its process
	// into a worse one. No store does it, so it comes last.
	if c.widening < 3 && begun > 0 && len(providers) > width {
		to = begun
	}

	c.rivals = c.clocks.Latest(c.rivals[:0], op.Key, past, nil)
	c.ranked = c.ranked[:0]
	winner := int32(-1)
	for _, seen := range c.rivals {
		winner = max(winner, c.order.place[seen])
	}
	add := func(id model.ID, cost int32) {
		if c.noise > 0 {
			cost += c.random.Int32N(c.noise)
		}
		c.ranked = append(c.ranked, rankedSource{id, cost})
	}
	// displacement is how far a source would have to move in the arbitration order.
	displacement := func(id model.ID) int32 {
		if !c.arbitrated {
			return 0
		}
		return (max(0, winner-c.order.place[id]) + 3) >> (2 + c.looseness)
	}
	for _, seen := range c.rivals {
		if c.Ops[seen].Serves(op.Wants) {
			add(seen, displacement(seen))
		}
	}
	if c.Initials[op.Key].Serves(op.Wants) {
		add(model.Initial, hidden*int32(min(1, len(c.rivals))))
	}
	for _, id := range providers[from:to] {
		switch source := &c.Ops[id]; {
		case id == reader || slices.Contains(c.rivals, id):
		case source.Start > op.End:
			add(id, notBegun+id-reader)
		case !c.done[id]:
			add(id, unfinished+max(0, id-reader))
		case c.clocks.Sees(past, id):
			add(id, hidden)
		default:
			add(id, int32(c.clocks.News(past, c.clocks.Of[id]))+displacement(id))
		}
	}
	slices.SortFunc(c.ranked, func(a, b rankedSource) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.id, b.id)) })
	c.budget.Spend(len(c.ranked) / 2)
	candidates := make([]model.ID, len(c.ranked))
	for i, r := range c.ranked {
		candidates[i] = r.id
	}
	return candidates, to-from == len(providers)
}
