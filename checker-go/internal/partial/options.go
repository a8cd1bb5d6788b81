package partial

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/model"
)

// An option is a guess. Guesses order the search and bound it, and never decide it.
type option struct {
	id   model.ID
	cost int32
}

// The cost of an option is, in the main, how many updates it would make visible.
// Whatever a reader sees can only limit what its process may read next.
const (
	// unfinished is an update still under way, or one that timed out.
	unfinished = 1000
	notBegun   = 1 << 20
	// doomed will fail. It is tried so that the reasons are blamed.
	doomed = 1 << 30
)

func (c *chooser) offer(id model.ID, cost int32) {
	if c.noise > 0 {
		cost += c.random.Int32N(c.noise)
	}
	c.ranked = append(c.ranked, option{id, cost})
}

// options returns what was offered, cheapest first.
func (c *chooser) options() []model.ID {
	slices.SortFunc(c.ranked, func(a, b option) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.id, b.id)) })
	c.budget.Spend(len(c.ranked) / 2)
	ids := make([]model.ID, len(c.ranked))
	for i, o := range c.ranked {
		ids[i] = o.id
	}
	return ids
}

// near returns the few of the updates that the search considers for a reader.
func (c *chooser) near(reader model.ID, updates []model.ID) []model.ID {
	width := 8 << min(c.widening+c.effort.Round/2, 20)
	if len(updates) <= width {
		return updates
	}
	begun := sort.Search(len(updates), func(i int) bool { return c.Ops[updates[i]].Start > c.Ops[reader].End })
	// One read from the future gets a reader out of any corner, and its process
	// into a worse one. No store does it, so it comes last.
	ahead := width / 4
	if c.widening < 3 && begun > 0 {
		ahead = 0
	}
	return updates[max(0, begun-width):min(len(updates), begun+ahead)]
}

// sourceOptions returns sources of a symbol for the reader, and whether those are all.
func (c *chooser) sourceOptions(reader model.ID, wanted model.Symbol, past clock.Clock) ([]model.ID, bool) {
	op := &c.Ops[reader]
	c.rivals, c.ranked = c.clocks.Latest(c.rivals[:0], op.Key, past, nil), c.ranked[:0]
	winner := int32(-1)
	for _, seen := range c.rivals {
		winner = max(winner, c.order.place[seen])
	}
	// displacement is how far a source would have to move in the arbitration order.
	displacement := func(id model.ID) int32 {
		if !c.arbitrated {
			return 0
		}
		return (max(0, winner-c.order.place[id]) + 3) >> (2 + c.looseness)
	}
	for _, seen := range c.rivals {
		if c.Ops[seen].Serves(wanted) {
			c.offer(seen, displacement(seen))
		}
	}
	if c.Initials[op.Key].Serves(wanted) && c.Siblings[reader] == nil {
		c.offer(model.Initial, doomed*int32(min(1, len(c.rivals))))
	}
	near := c.near(reader, c.Providers(wanted))
	for _, id := range near {
		switch {
		case id == reader || slices.Contains(c.rivals, id):
		case c.Ops[id].Start > op.End:
			c.offer(id, notBegun+id-reader)
		case !c.done(id):
			c.offer(id, unfinished+max(0, id-reader))
		case c.clocks.Sees(past, id):
			c.offer(id, doomed)
		default:
			c.offer(id, int32(c.clocks.News(past, c.clocks.Of[id]))+displacement(id))
		}
	}
	return c.options(), len(near) == len(c.Providers(wanted))
}
