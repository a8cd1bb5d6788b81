package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
	"sop.example/sop/checker-go/verdict"
)

// hidings returns a choice for each intruder: an update in the reader's frontier
// that would change what siblings or max makes of it. An intruder has to be
// before a harmless update that the reader sees.
func (c *chooser) hidings(reader problem.ID, sources []problem.ID, past clock.Clock) (hidings []choice) {
	harmless := func(update problem.ID) bool {
		return slices.ContainsFunc(sources, func(source problem.ID) bool { return leavesResult(c.Problem, &c.Ops[source], &c.Ops[update]) })
	}
	c.rivals = c.clocks.Latest(c.rivals[:0], c.Ops[reader].Key, past, nil)
	if !slices.ContainsFunc(c.rivals, func(rival problem.ID) bool { return !harmless(rival) }) {
		return nil
	}
	frontier := c.clocks.Frontier(c.rivals)
	var hiders []problem.ID
	var complete bool
	for _, intruder := range frontier {
		if harmless(intruder) {
			continue
		}
		if hiders == nil {
			hiders, complete = c.hiders(reader, sources, harmless)
		}
		c.blamed = blame{guessed: !complete}
		c.blameSeeing(reader, intruder)
		hidings = append(hidings, choice{
			reader: reader, slot: noSlot, intruder: intruder, blame: c.blamed, untried: c.rankHiders(hiders, intruder, reader, past),
		})
	}
	c.blamed = blame{}
	return hidings
}

// hiders returns the harmless updates near a reader, and whether there are no others.
func (c *chooser) hiders(reader problem.ID, sources []problem.ID, harmless func(problem.ID) bool) (hiders []problem.ID, complete bool) {
	hiders, complete = slices.Clone(sources), true
	gather := func(updates []problem.ID) {
		near := c.near(reader, updates)
		complete = complete && len(near) == len(updates)
		for _, id := range near {
			if id != reader && harmless(id) && !slices.Contains(sources, id) {
				hiders = append(hiders, id)
			}
		}
	}
	if c.Semantics.Resolve == verdict.Max {
		gather(c.updatesByKey.Of(c.Ops[reader].Key))
		return hiders, complete
	}
	for _, source := range sources {
		gather(c.Providers(c.Ops[source].Value))
	}
	return hiders, complete
}

// rankHiders prefers the update that may really have seen the intruder, and has
// the least to learn from it.
func (c *chooser) rankHiders(hiders []problem.ID, intruder, reader problem.ID, past clock.Clock) []problem.ID {
	c.ranked = c.ranked[:0]
	for _, id := range hiders {
		cost := unfinished + max(id-reader, reader-id)
		if c.done(id) {
			cost = int32(c.clocks.News(c.clocks.Of[id], c.clocks.Of[intruder]) + c.clocks.News(past, c.clocks.Of[id]))
			if c.clocks.Sees(c.clocks.Of[intruder], id) {
				cost = doomed
			}
		}
		if c.Ops[id].End < c.Ops[intruder].Start || c.Ops[id].Start > c.until(reader) {
			cost += notBegun
		}
		c.offer(id, cost)
	}
	return c.options()
}
