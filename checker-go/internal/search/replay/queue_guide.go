package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A queueGuide takes items out as early as it can, and puts them in as late.
type queueGuide struct {
	plainGuide
	*queues
	states []itemState
	keys   []queueState
	// was holds what each placed update did to the copies held.
	was []holding
}

type itemState struct {
	// held counts the copies in the queue, and the others the operations that are not placed.
	held, enqueues, dequeues int
	// takers are its dequeues in order of completion.
	takers supply
}

// claimed reports whether the dequeues to come need a copy that is in the queue.
func (x *itemState) claimed() bool { return x.held > 0 && x.dequeues > x.enqueues }

type queueState struct {
	empties supply
	// claimed counts the items that are so.
	claimed int
	// firstDrain is when the first drain began.
	firstDrain int32
}

type holding struct {
	item   int32
	change int
}

func newQueueGuide(p *prefix, q *queues) guide {
	g := &queueGuide{plainGuide: plainGuide{p}, queues: q, states: make([]itemState, len(q.items)), keys: make([]queueState, p.Keys())}
	if slices.ContainsFunc(q.items, func(x item) bool { return x.unchecked > 0 }) {
		return g.plainGuide
	}
	for number, x := range q.items {
		slices.SortStableFunc(x.dequeues, func(a, b problem.ID) int { return cmp.Compare(g.end(a), g.end(b)) })
		g.states[number] = itemState{x.initial, len(x.enqueues), len(x.dequeues), supply{ids: x.dequeues}}
	}
	for key := range int32(p.Keys()) {
		g.keys[key] = queueState{empties: supply{ids: q.empties[key]}, firstDrain: problem.Never}
		for _, value := range slices.Compact(slices.Sorted(slices.Values(p.InitialState.Elements))) {
			if g.states[q.numbers[keyedValue{key, value}]].claimed() {
				g.keys[key].claimed++
			}
		}
	}
	for id := range problem.ID(len(p.Ops)) {
		if k := &g.keys[p.Ops[id].Key]; p.isFollowedInDrain(id) {
			k.firstDrain = min(k.firstDrain, p.Ops[id].Start)
		}
	}
	return g
}

func (g *queueGuide) end(id problem.ID) int32 { return g.Ops[id].End }

func (g *queueGuide) placed(id problem.ID, data *model.Op) {
	if !g.Ops[id].Updates() {
		return
	}
	h := holding{g.of[id], -1}
	if data.Kind == history.Enqueue {
		h.change = 1
	} else if g.Data(id).Open {
		h.item = g.numbers[keyedValue{g.Ops[id].Key, data.Element}]
	}
	g.was = append(g.was, h)
	g.follow(id, h, 1)
}

func (g *queueGuide) unplaced(id problem.ID) {
	if !g.Ops[id].Updates() {
		g.keys[g.Ops[id].Key].empties.rewind(id, byID)
		return
	}
	h := g.was[len(g.was)-1]
	g.was = g.was[:len(g.was)-1]
	g.follow(id, h, -1)
	g.states[h.item].takers.rewind(id, g.end)
}

func (g *queueGuide) follow(id problem.ID, h holding, direction int) {
	x, k := &g.states[h.item], &g.keys[g.Ops[id].Key]
	if x.claimed() {
		k.claimed--
	}
	if x.held += direction * h.change; h.change > 0 {
		x.enqueues -= direction
	} else if !g.Data(id).Open {
		x.dequeues -= direction
	}
	if x.claimed() {
		k.claimed++
	}
}

func (g *queueGuide) choose(into []move, candidates []problem.ID) []move {
	for _, id := range candidates {
		data, key := g.Data(id), g.Ops[id].Key
		switch {
		case data.Open:
			m, x := g.openMove(id)
			if x != nil && x.dequeues == 0 {
				return append(into[:0], move{id: id, took: m.took}) // nothing else can take it
			} else if x != nil {
				into = append(into, m)
			}
		case data.Kind == history.Dequeue && g.states[g.of[id]].held > 0 && g.objects[key].Fits(data):
			if g.isFirstTaker(id) {
				return g.only(into, id)
			}
			into = append(into, g.moveOf(id, 0))
		}
	}
	for _, id := range candidates {
		if g.Data(id).Kind != history.Enqueue || g.optional[id] && g.states[g.of[id]].dequeues == 0 {
			continue
		}
		switch g.urgencyOf(id) {
		case now:
			return g.only(into, id)
		case perhaps:
			into = append(into, g.enqueueMove(id))
		}
	}
	return into
}

// isFirstTaker reports whether a dequeue can change places with any other of its item that comes before it.
func (g *queueGuide) isFirstTaker(id problem.ID) bool {
	x := &g.states[g.of[id]]
	return x.dequeues == 1 || g.inRealTime() && x.takers.first(g.isPlaced) == id && g.end(id) < g.keys[g.Ops[id].Key].firstDrain
}

// openMove returns the item that an indeterminate dequeue might take now, or nil.
// From an unordered queue it need take only right before a dequeue that found nothing.
func (g *queueGuide) openMove(id problem.ID) (move, *itemState) {
	key := g.Ops[id].Key
	o := &g.objects[key]
	if o.readers == 0 || !g.fifo && (len(o.waiting) == 0 || g.keys[key].claimed > 0) {
		return move{}, nil
	}
	takeable := o.State.(model.Source).Takeable()
	if len(takeable) == 0 {
		return move{}, nil
	}
	m := g.moveOf(id, 1)
	m.took = slices.Min(takeable)
	if x := &g.states[g.numbers[keyedValue{key, m.took}]]; x.held+x.enqueues > x.dequeues {
		return m, x
	}
	return move{}, nil
}

type urgency uint8

const (
	later urgency = iota
	perhaps
	now
)

// urgencyOf judges an enqueue. In an unordered queue an item only does harm by
// being there when a dequeue must find nothing.
func (g *queueGuide) urgencyOf(enqueue problem.ID) urgency {
	k, urgent := &g.keys[g.Ops[enqueue].Key], g.urgent()
	nextEmpty := k.empties.first(g.isPlaced)
	switch {
	case g.fifo:
		return perhaps
	case nextEmpty == noOp:
		return now
	case !g.inRealTime() || g.Keys() > 1 || k.firstDrain < g.end(urgent):
		return perhaps
	case enqueue != urgent && (!g.Ops[urgent].Reads() || !g.Ops[urgent].Updates() || g.of[urgent] != g.of[enqueue] || g.states[g.of[urgent]].held > 0):
		return later
	case g.Ops[nextEmpty].Start > g.end(urgent) && !g.optional[enqueue]:
		return now
	default:
		return perhaps
	}
}

func (g *queueGuide) enqueueMove(id problem.ID) move {
	m, x := g.moveOf(id, 1), &g.states[g.of[id]]
	taker, due := x.takers.first(g.isPlaced), problem.Never
	if taker != noOp {
		due = g.due[taker]
	}
	if !m.optional {
		first := g.due[id]
		if x.held == 0 {
			first = min(first, due)
		}
		m.rank = 1<<33 | int64(first)
	}
	m.rank = m.rank<<28 | int64(min(due, 1<<28-1))
	return m
}
