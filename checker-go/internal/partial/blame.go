package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/model"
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

// blameSource blames the reader's having the source that it has.
func (c *chooser) blameSource(reader model.ID) {
	if c.choiceOf[reader] != noChoice {
		c.blamed.choices = append(c.blamed.choices, c.choiceOf[reader])
	}
	c.blameInclusion(reader)
}

// blameInclusion blames the choices that brought an optional CAS into the ordering.
func (c *chooser) blameInclusion(id model.ID) {
	for ; c.chosenBy[id] != noReader; id = c.chosenBy[id] {
		c.blamed.choices = append(c.blamed.choices, c.choiceOf[c.chosenBy[id]])
	}
}

func (c *chooser) blameOverwritten(reader, rival model.ID) {
	c.blameSource(reader)
	c.blameSeeing(reader, rival)
	if source := c.source[reader]; source != model.Initial {
		c.blameSeeing(rival, source)
	}
}

func (c *chooser) blameCycle(cycle []arc) {
	for _, a := range cycle {
		if c.blameSource(a.reader); a.To != a.reader {
			c.blameSeeing(a.reader, a.From)
		}
	}
}

func (c *chooser) blameSeeing(node graph.Node, update model.ID) {
	c.blamePath(node, update, func(before graph.Node) bool { return c.clocks.Sees(c.clocks.Of[before], update) })
}

func (c *chooser) blameRealTime(node graph.Node) {
	ancestor := c.last[node]
	c.blamePath(node, ancestor, func(before graph.Node) bool { return c.last[before] == ancestor })
}

// blamePath walks back from a node to its ancestor through the nodes that lead
// there, by fixed edges where it can, and blames the chosen edges.
func (c *chooser) blamePath(node, ancestor graph.Node, leadsThere func(graph.Node) bool) {
	steps := 0
	for ; node != ancestor; steps++ {
		fixed := c.order.fixed.Of(node)
		if at := slices.IndexFunc(fixed, leadsThere); at >= 0 {
			node = fixed[at]
		} else {
			c.blameSource(node)
			node = c.source[node]
		}
	}
	c.budget.Spend(steps / 8)
}
