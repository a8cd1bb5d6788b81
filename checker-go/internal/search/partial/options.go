package partial

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
)

// An option is a guess. Guesses order the search and bound it, and never decide it.
type option struct {
	id   problem.ID
	cost int32
}

// The cost of an option is, in the main, how many updates it would make visible.
// Whatever a reader sees can only limit what its process may read next.
const (
	// unknownSource stands for what a CAS will have seen once it has a source.
	unknownSource = 4
	// unfinished is an update that timed out, or a hider still under way.
	unfinished = 1000
	notBegun   = 1 << 20
	// doomed will fail. It is tried so that the reasons are blamed.
	doomed = 1 << 30
)

func (c *chooser) offer(id problem.ID, cost int32) {
	if c.noise > 0 {
		cost += c.random.Int32N(c.noise)
	}
	c.ranked = append(c.ranked, option{id, cost})
}

// options returns what was offered, cheapest first.
func (c *chooser) options() []problem.ID {
	slices.SortFunc(c.ranked, func(a, b option) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.id, b.id)) })
	c.budget.Spend(len(c.ranked) / 2)
	ids := make([]problem.ID, len(c.ranked))
	for i, o := range c.ranked {
		ids[i] = o.id
	}
	return ids
}

// until is when a reader has likely taken effect. An indeterminate CAS never
// ends, so it goes by the operation for whose sake it is being entered.
func (c *chooser) until(reader problem.ID) int32 {
	if op := &c.Ops[reader]; op.Optional() {
		return max(op.Start, c.Ops[c.ByEnd()[c.cursor]].End)
	}
	return c.Ops[reader].End
}

// near returns the few of the updates that the search considers for a reader.
func (c *chooser) near(reader problem.ID, updates []problem.ID) []problem.ID {
	width := 5 << min(c.widening+c.effort.Round/2, 20)
	if len(updates) <= width {
		return updates
	}
	until := c.until(reader)
	begun := sort.Search(len(updates), func(i int) bool { return c.Ops[updates[i]].Start > until })
	// One read from the future gets a reader out of any corner, and its process
	// into a worse one. No store does it, so it comes last.
	ahead := width / 4
	if c.widening < 3 && begun > 0 {
		ahead = 0
	}
	return updates[max(0, begun-width):min(len(updates), begun+ahead)]
}

// sourceOptions returns sources of a symbol for the reader, and whether those are all.
func (c *chooser) sourceOptions(reader problem.ID, wanted problem.Symbol, past clock.Clock) ([]problem.ID, bool) {
	op := &c.Ops[reader]
	c.rivals, c.ranked = c.clocks.Latest(c.rivals[:0], op.Key, past, nil), c.ranked[:0]
	winner := int32(-1)
	for _, seen := range c.rivals {
		winner = max(winner, c.order.place[seen])
	}
	// displacement is how far a source would have to move in the arbitration order.
	displacement := func(id problem.ID) int32 {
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
		c.offer(problem.Initial, doomed*int32(min(1, len(c.rivals))))
	}
	near, until := c.near(reader, c.Providers(wanted)), c.until(reader)
	for _, id := range near {
		switch {
		case id == reader || slices.Contains(c.rivals, id):
		case c.Ops[id].Start > until:
			c.offer(id, notBegun+id-reader)
		case !c.done(id) && c.Ops[id].Optional():
			c.offer(id, unfinished+max(0, id-reader))
		case !c.done(id):
			c.offer(id, c.likelyNews(past, id))
		case c.clocks.Sees(past, id):
			c.offer(id, doomed)
		default:
			c.offer(id, int32(c.clocks.News(past, c.clocks.Of[id]))+displacement(id))
		}
	}
	return c.options(), len(near) == len(c.Providers(wanted))
}

// likelyNews is the cost of an update that is still under way, and has no clock yet.
func (c *chooser) likelyNews(past clock.Clock, update problem.ID) int32 {
	news := 0
	for _, before := range c.order.fixed.Of(update) {
		if c.done(before) {
			news = max(news, c.clocks.News(past, c.clocks.Of[before]))
		}
	}
	if c.Ops[update].Reads() {
		news += unknownSource
	}
	return int32(news) + 1
}
