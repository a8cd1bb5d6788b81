package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A blame is a set of choices that no valid ordering makes all together. An
// empty one refutes the level, unless it is guessed.
type blame struct {
	choices []int32
	// guessed says that some choice behind it left candidates untried.
	guessed bool
}

func (b *blame) reset() { b.choices, b.guessed = b.choices[:0], false }

func (b *blame) takeLatest() int32 {
	slices.Sort(b.choices)
	b.choices = slices.Compact(b.choices)
	latest := b.choices[len(b.choices)-1]
	b.choices = b.choices[:len(b.choices)-1]
	return latest
}

func (b *blame) absorb(other blame) {
	b.choices, b.guessed = append(b.choices, other.choices...), b.guessed || other.guessed
}

func (b *blame) add(choice int32) {
	if choice != noChoice {
		b.choices = append(b.choices, choice)
	}
}

// blameInclusion blames the choice that brought an optional CAS into the ordering.
func (c *chooser) blameInclusion(id problem.ID) { c.blamed.add(c.includedBy[id]) }

func (c *chooser) blameOverwritten(reader problem.ID, slot int32, rival problem.ID) {
	c.blamed.add(c.choiceOf[slot])
	c.blameSeeing(reader, rival)
	if source := c.source[slot]; source != problem.Initial {
		c.blameSeeing(rival, source)
	}
}

func (c *chooser) blameCycle(cycle []arc) {
	for _, a := range cycle {
		if c.blamed.add(a.choice); a.reader != noReader {
			c.blamed.add(c.choiceOf[c.firstSlot[a.reader]])
			c.blameSeeing(a.reader, a.From)
		}
	}
}

func (c *chooser) blameSeeing(node graph.Node, update problem.ID) {
	c.blamePath(node, update, func(before graph.Node) bool { return c.clocks.Sees(c.clocks.Of[before], update) })
}

func (c *chooser) blameRealTime(node graph.Node) {
	ancestor := c.last[node]
	c.blamePath(node, ancestor, func(before graph.Node) bool { return c.last[before] == ancestor })
}

// blamePath walks back from a node to its ancestor through the nodes that lead
// there, by fixed edges where it can and else by the earliest choice.
func (c *chooser) blamePath(node, ancestor graph.Node, leadsThere func(graph.Node) bool) {
	steps := 0
	for ; node != ancestor; steps++ {
		fixed := c.order.fixed.Of(node)
		if at := slices.IndexFunc(fixed, leadsThere); at >= 0 {
			node = fixed[at]
			continue
		}
		var earliest arc
		for a := range c.order.chosenInto(node) {
			if steps++; leadsThere(a.From) {
				earliest = a
			}
		}
		c.blamed.add(earliest.choice)
		node = earliest.From
	}
	c.budget.Spend(steps / 8)
}
