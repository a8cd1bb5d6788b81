package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/model"
)

// A chooser searches for a source for each ambiguous reader. It takes the
// operations in order of completion and computes each one's clock. When a reader
// is contradicted it works out which choices are to blame (blame.go), and jumps
// back to the latest of them.
type chooser struct {
	*problem
	budget *limit.Budget
	clocks *clock.Clocks
	order  *liveOrder
	last   lastBegun
	source []model.ID
	// entered lists the nodes that have a clock. done marks them.
	entered []graph.Node
	done    []bool
	// cursor is the place in ByEnd before which all is done. pending is a chain
	// of nodes that each wait for the next.
	cursor  int
	pending []graph.Node

	choices []choice
	// choiceOf holds each reader's place in choices, and chosenBy the reader that
	// brought each optional update into the ordering.
	choiceOf []int32
	chosenBy []model.ID

	restarts
	rivals []model.ID
	ranked []rankedSource
	blamed blame
}

// A choice is a reader, its untried sources, and the state to return to.
type choice struct {
	reader                model.ID
	untried               []model.ID
	cursor, entered, arcs int
	// blame gathers why the sources tried so far failed.
	blame blame
}

const noChoice = -1

func (p *problem) chooseSources() model.Outcome {
	fixed := p.required.Clone()
	fixed.AddReadsFrom(p.sources)
	predecessors := fixed.Predecessors()
	order, _ := graph.Sort(predecessors, len(p.Ops)) // withoutSearch found no cycle
	c := &chooser{
		problem: p, budget: p.effort.Budget(len(p.Ops)), clocks: clock.New(p.Model, fixed.Nodes),
		order: newLiveOrder(predecessors, order), last: make(lastBegun, fixed.Nodes),
		source: model.Filled(len(p.Ops), model.Ambiguous), done: make([]bool, fixed.Nodes),
		choiceOf: model.Filled(len(p.Ops), noChoice), chosenBy: model.Filled(len(p.Ops), noReader),
		restarts: newRestarts(p.effort.Round),
	}
	for id := range model.ID(len(p.Ops)) {
		if p.sources.Known(id) {
			c.source[id] = p.sources.Of[id]
		}
	}
	return c.run()
}

// next returns a node whose predecessors are all done.
func (c *chooser) next() (graph.Node, bool) {
	for {
		if len(c.pending) == 0 {
			for c.cursor < len(c.ByEnd()) && c.done[c.ByEnd()[c.cursor]] {
				c.cursor++
			}
			if c.cursor == len(c.ByEnd()) {
				return 0, false
			}
			c.pending = append(c.pending, c.ByEnd()[c.cursor])
		}
		node, waiting := c.pending[len(c.pending)-1], len(c.pending)
		if c.done[node] {
			c.pending = c.pending[:waiting-1]
			continue
		}
		for _, list := range [...][]graph.Node{c.chosenSource(node), c.order.fixed.Of(node)} {
			for _, before := range slices.Backward(list) {
				if !c.done[before] {
					c.pending = append(c.pending, before)
				}
			}
		}
		if len(c.pending) == waiting {
			return node, true
		}
	}
}

// chosenSource returns the node's source, if that is an update and was chosen.
func (c *chooser) chosenSource(node graph.Node) []graph.Node {
	if int(node) >= len(c.Ops) || c.choiceOf[node] == noChoice || c.source[node] < 0 {
		return nil
	}
	return c.source[node : node+1]
}

// step makes a choice for the node or enters it. On a conflict it sets blamed
// and returns false.
func (c *chooser) step(node graph.Node) bool {
	past := c.clocks.Join(c.order.fixed.Of(node))
	c.budget.Spend(len(past) / 16)
	isOp := int(node) < len(c.Ops)
	if isOp && c.Ops[node].Reads() && c.source[node] == model.Ambiguous {
		candidates, complete := c.candidates(node, past)
		c.choiceOf[node] = int32(len(c.choices))
		c.choices = append(c.choices, choice{
			reader: node, untried: candidates, blame: blame{guessed: !complete},
			cursor: c.cursor, entered: len(c.entered), arcs: len(c.order.arcs),
		})
		return c.tryNextSource()
	}
	for _, source := range c.chosenSource(node) {
		past = c.clocks.Merge(past, c.clocks.Of[source])
	}
	if c.realTimePrime {
		if _, found := c.last.enter(c.Model, node, c.order.fixed.Of(node), c.chosenSource(node)); found {
			c.blamed.reset()
			c.blameRealTime(node)
			return false
		}
	}
	if isOp && c.Ops[node].Reads() && !c.checkReader(node, past) {
		return false
	}
	if isOp && c.Ops[node].Updates() {
		past = c.clocks.Tick(node, past)
	}
	c.clocks.Of[node], c.done[node], c.entered = past, true, append(c.entered, node)
	return true
}

func (c *chooser) checkReader(reader model.ID, past clock.Clock) bool {
	source := c.source[reader]
	var behindSource clock.Clock
	if source != model.Initial {
		behindSource = c.clocks.Of[source]
	}
	c.rivals = c.clocks.Latest(c.rivals[:0], c.Ops[reader].Key, past, behindSource)
	for _, rival := range c.rivals {
		if source == model.Initial || c.clocks.Sees(c.clocks.Of[rival], source) {
			c.blamed.reset()
			c.blameOverwritten(reader, rival)
			return false
		}
	}
	for _, rival := range c.rivals {
		if c.arbitrated && !c.addArc(rival, source, reader) {
			return false
		}
	}
	return true
}

func (c *chooser) addArc(from, to graph.Node, reader model.ID) bool {
	cycle, steps := c.order.add(arc{model.Edge{From: from, To: to}, reader})
	if c.budget.Spend(steps); cycle != nil {
		c.blamed.reset()
		c.blameCycle(cycle)
	}
	return cycle == nil
}

// tryNextSource gives the latest choice its next source.
func (c *chooser) tryNextSource() bool {
	ch := &c.choices[len(c.choices)-1]
	if len(ch.untried) == 0 {
		c.blamed = ch.blame
		c.blameInclusion(ch.reader)
		c.dropChoicesFrom(len(c.choices) - 1)
		return false
	}
	source := ch.untried[0]
	c.source[ch.reader], ch.untried = source, ch.untried[1:]
	if source == model.Initial {
		return true
	}
	if !c.sources.Needed[source] && c.chosenBy[source] == noReader {
		c.chosenBy[source] = ch.reader
	}
	return c.addArc(source, ch.reader, ch.reader)
}

// backjump revises the latest choice that is blamed, and reports whether there was one.
func (c *chooser) backjump() bool {
	for len(c.blamed.choices) > 0 {
		c.budget.Spend(1 + len(c.blamed.choices)/16)
		latest := int(c.blamed.takeLatest())
		c.dropChoicesFrom(latest + 1)
		c.choices[latest].blame.absorb(c.blamed)
		c.rewindTo(&c.choices[latest])
		if c.tryNextSource() {
			return true
		}
	}
	return false
}

func (c *chooser) dropChoicesFrom(first int) {
	for i := len(c.choices) - 1; i >= first; i-- {
		c.rewindTo(&c.choices[i])
		c.choiceOf[c.choices[i].reader] = noChoice
		c.choices = c.choices[:i]
	}
}

// rewindTo returns to the state just before the choice took a source.
func (c *chooser) rewindTo(ch *choice) {
	for _, node := range slices.Backward(c.entered[ch.entered:]) {
		if c.done[node] = false; int(node) < len(c.Ops) && c.Ops[node].Updates() {
			c.clocks.Untick()
		}
	}
	if source := c.source[ch.reader]; source >= 0 && c.chosenBy[source] == ch.reader {
		c.chosenBy[source] = noReader
	}
	c.source[ch.reader] = model.Ambiguous
	c.order.truncate(ch.arcs)
	c.cursor, c.entered, c.pending = ch.cursor, c.entered[:ch.entered], c.pending[:0]
}

func (c *chooser) witness() model.Outcome {
	witness := &model.Ordering{ReadsFrom: readsFrom(c.source, c.done)}
	if c.arbitrated {
		witness.Arbitration = c.updatesAmong(c.order.nodes, c.done)
	}
	return model.Holds(witness)
}
