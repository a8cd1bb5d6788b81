package replay

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// A prefix is the start of a total order: which operations are placed, and the
// state of each key. Every change goes on a trail, so that it can be taken back.
//
// An operation is ready once all that the graph puts before it is placed. A ready
// read is placed as soon as it fits, because nothing is ever gained by holding it
// back. So the search only chooses among updates.
type prefix struct {
	*problem.Problem
	level      level.Level
	byEnd      []problem.ID
	successors problem.Lists
	// blockers counts each node's predecessors that are not placed.
	blockers []int32
	placed   []bool
	objects  []object
	// ready holds the updates that are ready and not placed. at has each one's
	// place there, and each waiting read's place in its object's list.
	ready []problem.ID
	at    []int32
	position
	trail  []change
	played []played
	// unblocked is a work list of nodes that have just become ready.
	unblocked []graph.Node
}

// An object is what a prefix knows of one key.
type object struct {
	model.State
	// waiting holds the reads that are ready, and do not fit.
	waiting []problem.ID
	// updates is the fingerprint of the placed updates, and state that of the State.
	updates, state model.Fingerprint
}

// A position is the part of a prefix that each move saves whole.
type position struct {
	// urgentAt is the place in byEnd of the first operation that is not placed.
	urgentAt    int32
	fingerprint model.Fingerprint
}

// played is a move, and what it takes to undo it.
type played struct {
	move
	position
	trail int32
	state model.Fingerprint
}

// A change is a node that was placed, or an operation that entered or left its list.
type change struct {
	node graph.Node
	// leftFrom is the place that it had in the list, or else wasPlaced or entered.
	leftFrom int32
}

const (
	wasPlaced = -1 - iota
	entered
)

func newPrefix(p *problem.Problem, l level.Level, g *graph.Graph) *prefix {
	s := &prefix{
		Problem: p, level: l, byEnd: p.ByEnd(), successors: g.Successors(),
		blockers: make([]int32, g.Nodes), placed: make([]bool, g.Nodes),
		objects: make([]object, p.Keys()), at: make([]int32, len(p.Ops)),
	}
	for key := range s.objects {
		s.objects[key].State = p.NewState()
	}
	for _, edge := range g.Edges {
		s.blockers[edge.To]++
	}
	for node := graph.Node(g.Nodes) - 1; node >= 0; node-- {
		if s.blockers[node] == 0 {
			s.unblocked = append(s.unblocked, node)
		}
	}
	s.admitUnblocked()
	return s
}

func (p *prefix) solved() bool                { return int(p.urgentAt) == len(p.byEnd) }
func (p *prefix) progress() int32             { return p.urgentAt }
func (p *prefix) identity() model.Fingerprint { return p.fingerprint }

func (p *prefix) moves(into []move) ([]move, int) {
	for _, id := range p.ready {
		op, data := &p.Ops[id], p.Data(id)
		state := p.objects[op.Key].State
		switch {
		case data.Open:
			for _, element := range state.(model.Source).Takeable() {
				into = append(into, move{id: id, took: element, rank: int64(op.End)})
			}
		case !op.Reads() || state.Fits(data):
			into = append(into, move{id: id, rank: int64(op.End)})
		}
	}
	return into, len(p.ready) / 8
}

func (p *prefix) play(m move) {
	key, data := p.Ops[m.id].Key, p.Data(m.id)
	o := &p.objects[key]
	p.played = append(p.played, played{m, p.position, int32(len(p.trail)), o.state})
	if data.Open {
		data = data.Taking(m.took)
	}
	o.Apply(data)
	p.leave(m.id)
	p.place(m.id)
	for i := len(o.waiting) - 1; i >= 0; i-- {
		if read := o.waiting[i]; o.Fits(p.Data(read)) {
			p.leave(read)
			p.place(read)
		}
	}
	p.admitUnblocked()
	o.updates, p.fingerprint = o.updates.Plus(fingerprintOf(m.id)), p.fingerprint.Minus(o.state)
	o.state = o.Fingerprint(o.updates).Then(uint64(key))
	p.fingerprint = p.fingerprint.Plus(o.state)
}

func (p *prefix) takeBack() {
	last := &p.played[len(p.played)-1]
	for i := len(p.trail) - 1; i >= int(last.trail); i-- {
		p.undo(p.trail[i])
	}
	o := &p.objects[p.Ops[last.id].Key]
	o.Undo()
	o.updates, o.state = o.updates.Minus(fingerprintOf(last.id)), last.state
	p.position, p.trail, p.played = last.position, p.trail[:last.trail], p.played[:len(p.played)-1]
}

func fingerprintOf(id problem.ID) model.Fingerprint { return model.Fingerprint{1}.Then(uint64(id)) }

func (p *prefix) isOperation(node graph.Node) bool { return int(node) < len(p.Ops) }

func (p *prefix) place(node graph.Node) {
	p.trail, p.placed[node] = append(p.trail, change{node, wasPlaced}), true
	if p.isOperation(node) {
		p.fingerprint = p.fingerprint.Plus(fingerprintOf(node))
	}
	for _, next := range p.successors.Of(node) {
		if p.blockers[next]--; p.blockers[next] == 0 {
			p.unblocked = append(p.unblocked, next)
		}
	}
}

func (p *prefix) admitUnblocked() {
	for len(p.unblocked) > 0 {
		node := p.unblocked[len(p.unblocked)-1]
		if p.unblocked = p.unblocked[:len(p.unblocked)-1]; p.isOperation(node) && p.mustWait(node) {
			list := p.listOf(node)
			p.at[node], *list = int32(len(*list)), append(*list, node)
			p.trail = append(p.trail, change{node, entered})
		} else {
			p.place(node)
		}
	}
	for !p.solved() && p.placed[p.byEnd[p.urgentAt]] {
		p.urgentAt++
	}
}

func (p *prefix) mustWait(id problem.ID) bool {
	op := &p.Ops[id]
	return op.Updates() || op.Reads() && !p.objects[op.Key].Fits(p.Data(id))
}

func (p *prefix) listOf(id problem.ID) *[]problem.ID {
	if op := &p.Ops[id]; !op.Updates() {
		return &p.objects[op.Key].waiting
	}
	return &p.ready
}

func (p *prefix) leave(id problem.ID) {
	list, at := p.listOf(id), p.at[id]
	last := (*list)[len(*list)-1]
	(*list)[at], p.at[last] = last, at
	*list, p.trail = (*list)[:len(*list)-1], append(p.trail, change{id, at})
}

func (p *prefix) undo(c change) {
	if c.leftFrom == wasPlaced {
		p.placed[c.node] = false
		for _, next := range p.successors.Of(c.node) {
			p.blockers[next]++
		}
		return
	}
	list := p.listOf(c.node)
	if c.leftFrom == entered {
		*list = (*list)[:len(*list)-1]
		return
	}
	*list = append(*list, c.node)
	moved, end := (*list)[c.leftFrom], int32(len(*list)-1)
	(*list)[end], p.at[moved] = moved, end
	(*list)[c.leftFrom], p.at[c.node] = c.node, c.leftFrom
}

func (p *prefix) ordering() *problem.Ordering {
	ordering := &problem.Ordering{Serial: true, Total: make([]problem.ID, 0, len(p.Ops)), Took: map[problem.ID]history.Value{}}
	for _, c := range p.trail {
		if c.leftFrom == wasPlaced && p.isOperation(c.node) {
			ordering.Total = append(ordering.Total, c.node)
		}
	}
	for _, m := range p.played {
		if p.Data(m.id).Open {
			ordering.Took[m.id] = m.took
		}
	}
	return ordering
}

// suspects returns the first reader, by completion, from the furthest place that the search reached.
func (p *prefix) suspects(furthest int32) []problem.ID {
	for _, id := range p.byEnd[furthest:] {
		if p.Ops[id].Reads() {
			return []problem.ID{id}
		}
	}
	return []problem.ID{p.byEnd[min(int(furthest), len(p.byEnd)-1)]}
}
