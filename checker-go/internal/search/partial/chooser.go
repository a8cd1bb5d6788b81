package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A chooser searches for the edges that the history leaves open. It enters the
// operations in order of completion, computing each one's clock, and makes a
// choice (choose.go) wherever a reader needs one. When a reader is contradicted
// it works out which choices are to blame (blame.go), and jumps back to the
// latest of them.
type chooser struct {
	*instance
	clocks *clock.Clocks
	order  *liveOrder
	last   lastBegun

	// entered lists the nodes that have a clock, and enteredAt their places in it.
	entered   []entry
	enteredAt []int32
	// cursor is the place in ByEnd before which all is entered. pending is a
	// chain of nodes that each wait for the next.
	cursor  int
	pending []graph.Node

	choices []choice
	// A slot is one symbol that a reader wants. Each has a source, and the choice
	// that gave it. A reader's slots run from its firstSlot to the next one's.
	firstSlot []int32
	source    []problem.ID
	choiceOf  []int32
	// includedBy holds the choice that brought each optional update into the ordering.
	includedBy []int32
	blamed     blame
	restarts

	updatesByKey problem.Lists
	// The rest is scratch space.
	before []graph.Node
	rivals []problem.ID
	ranked []option
}

// An entry is a node, and the cursor at which it was entered.
type entry struct{ node, cursor int32 }

const notEntered = -1

// Backjumping is the complete search.
func Backjumping(in *strategy.Input) problem.Outcome {
	if outcome := LeastOrdering(in); outcome.Decided() || !in.Budget.Spend(len(in.Ops)) {
		return outcome
	}
	p := newInstance(in)
	c := &chooser{
		instance: p, restarts: newRestarts(p.effort.Round),
		firstSlot: make([]int32, len(p.Ops)+1), source: make([]problem.ID, 0, len(p.Ops)),
		includedBy: problem.Filled(len(p.Ops), noChoice),
	}
	fixed := p.required.Clone()
	for id := range problem.ID(len(p.Ops)) {
		for i := range p.Wanted(id) {
			source := problem.Ambiguous
			if i == 0 && p.sources.Known(id) {
				source = p.sources.Of[id]
			}
			c.source = append(c.source, source)
		}
		c.firstSlot[id+1] = int32(len(c.source))
	}
	fixed.AddReadsFrom(p.sources)
	predecessors := fixed.Predecessors()
	order, _ := graph.Sort(predecessors, len(p.Ops)) // LeastOrdering found no cycle
	c.clocks, c.order, c.last = clock.New(p.Problem, fixed.Nodes), newLiveOrder(predecessors, order), make(lastBegun, fixed.Nodes)
	c.choiceOf, c.enteredAt = problem.Filled(len(c.source), noChoice), problem.Filled(fixed.Nodes, notEntered)
	if p.hides {
		c.updatesByKey = p.UpdatesByKey()
	}
	return c.run()
}

func (c *chooser) done(node graph.Node) bool { return c.enteredAt[node] != notEntered }

// predecessors returns the nodes right before a node, until the next call.
func (c *chooser) predecessors(node graph.Node) []graph.Node {
	c.before = append(c.before[:0], c.order.fixed.Of(node)...)
	for a := range c.order.chosenInto(node) {
		c.before = append(c.before, a.From)
	}
	return c.before
}

// next returns a node whose predecessors are all entered.
func (c *chooser) next() (graph.Node, bool) {
	for byEnd := c.ByEnd(); ; {
		if len(c.pending) == 0 {
			for c.cursor < len(byEnd) && c.done(byEnd[c.cursor]) {
				c.cursor++
			}
			if c.cursor == len(byEnd) {
				return 0, false
			}
			c.pending = append(c.pending, byEnd[c.cursor])
		}
		node, waiting := c.pending[len(c.pending)-1], len(c.pending)
		if c.done(node) {
			c.pending = c.pending[:waiting-1]
			continue
		}
		for _, before := range slices.Backward(c.predecessors(node)) {
			if !c.done(before) {
				c.pending = append(c.pending, before)
			}
		}
		if len(c.pending) == waiting {
			return node, true
		}
	}
}

// step enters the node, or makes a choice that it needs first.
func (c *chooser) step(node graph.Node) bool {
	past := c.clocks.Join(c.predecessors(node))
	c.budget.Spend(len(past)/16 + len(c.before)/4)
	if c.realTimePrime {
		if _, found := c.last.enter(c.Problem, node, c.before); found {
			c.blamed.reset()
			c.blameRealTime(node)
			return false
		}
	}
	if int(node) < len(c.Ops) && c.Ops[node].Reads() {
		first := c.firstSlot[node]
		sources := c.source[first:c.firstSlot[node+1]]
		if open := slices.Index(sources, problem.Ambiguous); open >= 0 {
			options, complete := c.sourceOptions(node, c.Wanted(node)[open], past)
			return c.choose(choice{reader: node, slot: first + int32(open), untried: options, blame: blame{guessed: !complete}})
		}
		for i := range sources {
			if !c.checkSource(node, first+int32(i), past) {
				return false
			}
		}
		if c.hides && sources[0] != problem.Initial {
			if hidings := c.hidings(node, sources, past); len(hidings) > 0 {
				return !slices.ContainsFunc(hidings, func(hiding choice) bool { return !c.choose(hiding) })
			}
		}
	}
	if int(node) < len(c.Ops) && c.Ops[node].Updates() {
		past = c.clocks.Tick(node, past)
	}
	c.clocks.Of[node], c.enteredAt[node] = past, int32(len(c.entered))
	c.entered = append(c.entered, entry{node, int32(c.cursor)})
	return true
}

// checkSource checks that a source is in its reader's frontier and, if the last
// writer wins, makes it win.
func (c *chooser) checkSource(reader problem.ID, slot int32, past clock.Clock) bool {
	source := c.source[slot]
	var behindSource clock.Clock
	if source != problem.Initial {
		behindSource = c.clocks.Of[source]
	}
	c.rivals = c.clocks.Latest(c.rivals[:0], c.Ops[reader].Key, past, behindSource)
	for _, rival := range c.rivals {
		if source == problem.Initial || c.clocks.Sees(c.clocks.Of[rival], source) {
			c.blamed.reset()
			c.blameOverwritten(reader, slot, rival)
			return false
		}
	}
	for _, rival := range c.rivals {
		if c.arbitrated && !c.addArc(arc{problem.Edge{From: rival, To: source}, noChoice, reader}) {
			return false
		}
	}
	return true
}

// leave forgets the clock of a node, and of all that were entered after it.
func (c *chooser) leave(node graph.Node) {
	if c.done(node) {
		c.leaveFrom(int(c.enteredAt[node]))
	}
}

func (c *chooser) leaveFrom(place int) {
	if place >= len(c.entered) {
		return
	}
	for _, e := range slices.Backward(c.entered[place:]) {
		if c.enteredAt[e.node] = notEntered; int(e.node) < len(c.Ops) && c.Ops[e.node].Updates() {
			c.clocks.Untick()
		}
	}
	c.cursor, c.entered, c.pending = int(c.entered[place].cursor), c.entered[:place], c.pending[:0]
}

func (c *chooser) witness() problem.Outcome {
	witness, included := &problem.Ordering{}, make([]bool, len(c.Ops))
	for id := range problem.ID(len(c.Ops)) {
		if included[id] = c.done(id); included[id] {
			for _, source := range c.source[c.firstSlot[id]:c.firstSlot[id+1]] {
				witness.ReadsFrom = append(witness.ReadsFrom, problem.Edge{From: source, To: id})
			}
		}
	}
	for _, ch := range c.choices {
		if ch.slot == noSlot {
			witness.Edges = append(witness.Edges, problem.Edge{From: ch.intruder, To: ch.taken})
			if !slices.Contains(c.source[c.firstSlot[ch.reader]:c.firstSlot[ch.reader+1]], ch.taken) {
				witness.Edges = append(witness.Edges, problem.Edge{From: ch.taken, To: ch.reader})
			}
		}
	}
	if c.arbitrated {
		witness.Arbitration = c.updatesAmong(c.order.nodes, included)
	}
	return problem.Holds(witness)
}
