package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A choice makes one update visible to a reader: as a source, or to hide an
// intruder from it. Every valid ordering that holds the earlier choices takes
// one of the options, so trying them all is exhaustive.
type choice struct {
	reader problem.ID
	// slot is the source to fill, or noSlot when there is an intruder to hide.
	slot     int32
	intruder problem.ID
	taken    problem.ID
	untried  []problem.ID
	// blame gathers why the choice is needed, and why the options so far failed.
	blame blame

	// entered and arcs are the lengths to return to.
	entered, arcs int
	// cursor is the furthest at which this choice or an earlier one was made.
	cursor int
}

const (
	noChoice int32 = -1
	noSlot   int32 = -1
)

// choose adds a choice and takes its first option. Like all that can fail, it
// then sets blamed and returns false.
func (c *chooser) choose(ch choice) bool {
	ch.taken, ch.entered, ch.arcs, ch.cursor = problem.Ambiguous, len(c.entered), len(c.order.arcs), c.cursor
	if len(c.choices) > 0 {
		ch.cursor = max(ch.cursor, c.choices[len(c.choices)-1].cursor)
	}
	c.choices = append(c.choices, ch)
	return c.takeNextOption()
}

func (c *chooser) takeNextOption() bool {
	at := int32(len(c.choices) - 1)
	ch := &c.choices[at]
	if len(ch.untried) == 0 {
		c.blamed = ch.blame
		c.blameInclusion(ch.reader)
		c.dropChoicesFrom(int(at))
		return false
	}
	ch.taken, ch.untried = ch.untried[0], ch.untried[1:]
	if ch.slot != noSlot {
		c.source[ch.slot], c.choiceOf[ch.slot] = ch.taken, at
	}
	if ch.taken == problem.Initial {
		return true
	}
	if !c.sources.Needed[ch.taken] && c.includedBy[ch.taken] == noChoice {
		c.includedBy[ch.taken] = at
	}
	c.leave(ch.reader)
	if ch.slot == noSlot {
		if c.leave(ch.taken); !c.addArc(arc{problem.Edge{From: ch.intruder, To: ch.taken}, at, noReader}) {
			return false
		}
	}
	return c.addArc(arc{problem.Edge{From: ch.taken, To: ch.reader}, at, noReader})
}

func (c *chooser) addArc(a arc) bool {
	cycle, steps := c.order.add(a)
	if c.budget.Spend(steps); cycle != nil {
		c.blamed.reset()
		c.blameCycle(cycle)
	}
	return cycle == nil
}

// backjump revises the latest choice that is blamed, and reports whether there was one.
func (c *chooser) backjump() bool {
	for len(c.blamed.choices) > 0 {
		c.budget.Spend(1 + len(c.blamed.choices)/16)
		latest := int(c.blamed.takeLatest())
		c.dropChoicesFrom(latest + 1)
		c.choices[latest].blame.absorb(c.blamed)
		c.retract(latest)
		if c.takeNextOption() {
			return true
		}
	}
	return false
}

func (c *chooser) dropChoicesFrom(first int) {
	for at := range slices.Backward(c.choices[first:]) {
		c.retract(first + at)
	}
	c.choices = c.choices[:first]
}

// retract takes back the option of the latest choice, and every clock that it shaped.
func (c *chooser) retract(at int) {
	ch := &c.choices[at]
	c.leaveFrom(ch.entered)
	c.leave(ch.reader)
	if ch.taken >= 0 {
		if ch.slot == noSlot || c.includedBy[ch.taken] == int32(at) {
			c.leave(ch.taken)
		}
		if c.includedBy[ch.taken] == int32(at) {
			c.includedBy[ch.taken] = noChoice
		}
	}
	if ch.slot != noSlot {
		c.source[ch.slot], c.choiceOf[ch.slot] = problem.Ambiguous, noChoice
	}
	ch.taken, c.pending = problem.Ambiguous, c.pending[:0]
	c.order.truncate(ch.arcs)
}
