package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/model"
)

// A prefix is the start of a total order: which operations are placed, and the
// state of each key. Every change goes on a trail, so that it can be taken back.
//
// An operation is ready once all that the graph puts before it is placed. A ready
// read is placed as soon as it fits, because nothing is ever gained by holding it
// back. So the search only chooses among updates.
type prefix struct {
	*plan
	guide guide
	twins
	successors problem.Lists
	due        []int32
	// agenda lists the acknowledged operations, the most urgent first.
	agenda []problem.ID
	// optional marks the updates that an order can leave out. With reusable, placing one does not use it up.
	optional []bool
	reusable bool
	// blockers counts each node's predecessors that are not placed.
	blockers []int32
	isPlaced []bool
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
	deadEnd
}

// An object is what a prefix knows of one key.
type object struct {
	model.State
	// waiting holds the reads that are ready, and do not fit.
	waiting []problem.ID
	// readers counts the acknowledged readers that are not placed.
	readers int32
	// updates is the fingerprint of the placed updates that are not optional, and state that of the State.
	updates, state model.Fingerprint
}

// A position is the part of a prefix that each move saves whole.
type position struct {
	// urgentAt is the place in the agenda of the first operation that is not placed.
	urgentAt int32
	hash     model.Fingerprint
}

// played is a move, and what it takes to undo it.
type played struct {
	move
	position
	trail          int32
	updates, state model.Fingerprint
}

func newPrefix(pl *plan, policy policy) *prefix {
	p := &prefix{
		plan: pl, reusable: policy == reusable, successors: pl.graph.Successors(), agenda: pl.ByEnd(), optional: make([]bool, len(pl.Ops)),
		blockers: make([]int32, pl.graph.Nodes), isPlaced: make([]bool, pl.graph.Nodes),
		objects: make([]object, pl.Keys()), at: make([]int32, len(pl.Ops)), deadEnd: deadEnd{reached: -1},
	}
	for key := range p.objects {
		p.objects[key].State = pl.NewState()
	}
	updates := 0
	for id := range problem.ID(len(pl.Ops)) {
		if pl.Ops[id].Updates() {
			updates++
		}
		p.optional[id] = pl.Ops[id].Optional() && len(p.successors.Of(id)) == 0
		p.countReader(id, 1)
	}
	p.trail, p.played = make([]change, 0, pl.graph.Nodes+2*len(pl.Ops)), make([]played, 0, updates)
	if p.due = pl.dueTimes(p.successors); pl.timed != pl.Problem {
		p.agenda = slices.Clone(p.agenda)
		slices.SortStableFunc(p.agenda, func(a, b problem.ID) int { return cmp.Compare(p.due[a], p.due[b]) })
	}
	g := pl.graph.Clone()
	if chains := p.groupTwins(); chains != nil {
		g.Edges = append(g.Edges, chains...)
		p.successors = g.Successors()
	}
	for _, edge := range g.Edges {
		p.blockers[edge.To]++
	}
	for _, id := range pl.useless {
		p.blockers[id]++
	}
	for node := graph.Node(g.Nodes) - 1; node >= 0; node-- {
		if p.blockers[node] == 0 {
			p.unblocked = append(p.unblocked, node)
		}
	}
	p.guide = pl.newGuide(p)
	p.admitUnblocked()
	return p
}

func (p *prefix) solved() bool       { return int(p.urgentAt) == len(p.agenda) }
func (p *prefix) progress() int32    { return p.urgentAt }
func (p *prefix) urgent() problem.ID { return p.agenda[p.urgentAt] }

func (p *prefix) identity() model.Fingerprint { return p.hash }

func (p *prefix) moves(into []move) ([]move, int) {
	if p.solved() {
		return into, 0
	}
	p.barredFor = noOp
	for _, id := range p.ready {
		if p.objects[p.Ops[id].Key].readers == 0 && !p.Ops[id].Optional() {
			return p.only(into, id), 0
		}
	}
	into = p.guide.choose(into, p.candidates())
	p.noteDeadEnd(len(into) == 0)
	return into, len(p.ready) / 8
}

func (p *prefix) play(m move) bool {
	op, data := &p.Ops[m.id], p.Data(m.id)
	o := &p.objects[op.Key]
	if data.Open {
		data = data.Taking(m.took)
	}
	if op.Reads() && !o.Fits(data) {
		p.noteDeadEnd(true)
		return false
	}
	p.played = append(p.played, played{m, p.position, int32(len(p.trail)), o.updates, o.state})
	o.Apply(data)
	if p.guide.placed(m.id, data); !m.optional {
		o.updates = o.updates.Plus(fingerprintOf(m.id))
		p.hash = p.hash.Plus(fingerprintOf(m.id))
	}
	if !m.optional || !p.reusable {
		p.leave(m.id)
		p.place(m.id)
	}
	for i := len(o.waiting) - 1; i >= 0; i-- {
		if read := o.waiting[i]; o.Fits(p.Data(read)) {
			p.leave(read)
			p.place(read)
		}
	}
	p.admitUnblocked()
	state := p.guide.fingerprint(op.Key).Then(uint64(op.Key))
	p.hash, o.state = p.hash.Minus(o.state).Plus(state), state
	return true
}

func (p *prefix) takeBack() {
	last := &p.played[len(p.played)-1]
	for i := len(p.trail) - 1; i >= int(last.trail); i-- {
		p.undo(p.trail[i])
	}
	o := &p.objects[p.Ops[last.id].Key]
	o.Undo()
	p.guide.unplaced(last.id)
	o.updates, o.state = last.updates, last.state
	p.position, p.trail, p.played = last.position, p.trail[:last.trail], p.played[:len(p.played)-1]
}

func fingerprintOf(id problem.ID) model.Fingerprint { return model.Fingerprint{1}.Then(uint64(id)) }
