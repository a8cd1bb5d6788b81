package replay

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
)

// IsOneQueueInRealTime is the condition for InPairs.
func IsOneQueueInRealTime(in *strategy.Input) bool {
	if in.Type != model.Queue || in.Keys() != 1 || !planOf(in).inRealTime() {
		return false
	}
	return !slices.ContainsFunc(planOf(in).queues.items, func(x item) bool { return x.unchecked > 0 })
}

// InPairs decides whether a first-in, first-out queue is linearizable. Each move places
// the next enqueue together with the next dequeue, so a wrong order of enqueues shows at
// once, and not only when its items reach the head. With unique items it never backs up.
func InPairs(in *strategy.Input) problem.Outcome {
	p := newPairing(planOf(in))
	end := found
	if !p.solved() {
		end = p.search(in)
	}
	switch end {
	case found:
		return problem.Holds(p.ordering(in))
	case exhausted:
		return problem.Violated(p.stuck...)
	default:
		return problem.Undecided(p.stuck...)
	}
}

func (p *pairing) search(in *strategy.Input) ending {
	if slices.ContainsFunc(p.Ops, func(op problem.Op) bool { return op.Optional() }) {
		thrifty := newSearch(p, len(p.Ops), in.Budget, in.Effort)
		thrifty.thrift = &thrift{}
		if end := thrifty.run(); end != gaveUp {
			return end
		}
		thrifty.backUpTo(-1, 0)
	}
	return newSearch(p, len(p.Ops), in.Budget, in.Effort).run()
}

// A pairing is a start of the order of enqueues, and the matching start of the order of dequeues.
type pairing struct {
	*plan
	// These hold the operations that are not placed. Dequeues that found nothing count as dequeues.
	enqueues, dequeues       lineUp
	enqueueEnds, dequeueEnds lineUp
	empties                  lineUp
	copiesLeft, takersLeft   []int
	lastOfDrain              []problem.ID
	pairingPosition
	played []pairingMove
	// best has each item's ready enqueue that ends first, while moves is at work.
	best    []problem.ID
	ready   []problem.ID
	reached int32
	stuck   []problem.ID
}

type pairingPosition struct {
	// clock is the earliest time at which all that is placed can have left the queue.
	clock int32
	// initials and opens count those that are placed.
	initials, opens int
	dequeued        int32
	hash            model.Fingerprint
}

type pairingMove struct {
	enqueue, dequeue problem.ID
	item             int32
	pairingPosition
}

func newPairing(pl *plan) *pairing {
	q, n := pl.queues, len(pl.Ops)
	p := &pairing{
		plan: pl, enqueues: newLineUp(n), dequeues: newLineUp(n), enqueueEnds: newLineUp(n), dequeueEnds: newLineUp(n), empties: newLineUp(n),
		lastOfDrain: make([]problem.ID, n), best: problem.Filled(len(q.items), noOp), reached: -1,
	}
	for _, x := range q.items {
		p.copiesLeft, p.takersLeft = append(p.copiesLeft, x.initial+len(x.enqueues)), append(p.takersLeft, len(x.dequeues))
	}
	for id := range problem.ID(n) {
		if op, x := &pl.Ops[id], pl.itemOf(id); x != nil && (!op.Optional() || !x.isLeft()) {
			p.enqueues.push(id)
		} else if op.Reads() && !op.Optional() {
			p.dequeues.push(id)
		}
	}
	for _, id := range pl.ByEnd() {
		if pl.itemOf(id) != nil {
			p.enqueueEnds.push(id)
		} else if pl.Ops[id].Reads() {
			p.dequeueEnds.push(id)
		}
	}
	for _, id := range q.empties[0] {
		p.empties.push(id)
	}
	for id := p.dequeues.previous(p.dequeues.end()); id != p.dequeues.end(); id = p.dequeues.previous(id) {
		if p.lastOfDrain[id] = id; p.dequeues.next(id) != p.dequeues.end() && pl.Ops[p.dequeues.next(id)].Start == pl.Ops[id].Start {
			p.lastOfDrain[id] = p.lastOfDrain[p.dequeues.next(id)]
		}
	}
	return p
}

func (p *pairing) solved() bool    { return p.dequeues.first() == p.dequeues.end() }
func (p *pairing) progress() int32 { return p.dequeued }
func (p *pairing) identity() model.Fingerprint {
	return p.hash.Then(uint64(p.clock)).Then(uint64(p.initials))
}

func (p *pairing) firstEnd(of *lineUp) int32 {
	if of.first() == of.end() {
		return problem.Never
	}
	return p.Ops[of.first()].End
}

func (p *pairing) start(id problem.ID) int32 {
	if id == problem.Initial {
		return -1
	}
	return p.Ops[id].Start
}

// nextInitial returns the item at the head of the initial value, if any is left.
func (p *pairing) nextInitial() (item int32, any bool) {
	if p.initials == len(p.InitialState.Elements) {
		return 0, false
	}
	return p.queues.numbers[keyedValue{0, p.InitialState.Elements[p.initials]}], true
}

func (p *pairing) moves(into []move) ([]move, int) {
	if p.solved() {
		return into, 0
	}
	enqueueBy, dequeueBy := p.firstEnd(&p.enqueueEnds), p.firstEnd(&p.dequeueEnds)
	initial, hasInitial := p.nextInitial()
	if hasInitial {
		enqueueBy = -1
	}
	p.ready = p.ready[:0]
	for d := p.dequeues.first(); d != p.dequeues.end() && p.Ops[d].Start < dequeueBy; d = p.dequeues.next(p.lastOfDrain[d]) {
		if p.Ops[d].Updates() {
			p.ready = append(p.ready, d)
		} else if max(p.clock, p.Ops[d].Start) < enqueueBy {
			return append(into, move{id: d, partner: noPartner}), 0
		}
	}
	steps := len(p.ready)
	for e := p.enqueues.first(); e != p.enqueues.end() && p.Ops[e].Start < min(enqueueBy, dequeueBy); e = p.enqueues.next(e) {
		if best := &p.best[p.queues.of[e]]; *best == noOp || p.Ops[e].End < p.Ops[*best].End {
			*best = e
		}
		steps++
	}
	for _, d := range p.ready {
		x := p.queues.of[d]
		if e := p.best[x]; (e != noOp || hasInitial && x == initial) && !p.givesWay(d, enqueueBy) {
			into = append(into, p.moveOf(e, d, enqueueBy, dequeueBy))
		}
	}
	for e := p.enqueues.first(); e != p.enqueues.end() && p.Ops[e].Start < min(enqueueBy, dequeueBy); e = p.enqueues.next(e) {
		p.best[p.queues.of[e]] = noOp
	}
	into = p.narrow(p.addOpenMove(into, dequeueBy))
	if len(into) == 0 && p.dequeued > p.reached {
		p.noteStuck()
	}
	return into, steps / 8
}

const noPartner problem.ID = -2

// moveOf ranks a pair by how near the end of either half is.
func (p *pairing) moveOf(e, d problem.ID, enqueueBy, dequeueBy int32) move {
	slack := int64(p.Ops[d].End - dequeueBy)
	if e != problem.Initial && p.Ops[e].Optional() {
		return move{id: e, partner: d, spare: true, rank: 1<<40 + slack}
	}
	if e != problem.Initial {
		slack += int64(p.Ops[e].End - enqueueBy)
	}
	if p.mayDelayAnEmpty(d, enqueueBy) && p.Ops[p.empties.first()].Start < dequeueBy {
		slack += int64(p.Ops[d].Start) << 8
	}
	return move{id: d, partner: e, rank: slack}
}

// mayDelayAnEmpty reports whether placing the dequeue could keep the queue from being empty in time.
func (p *pairing) mayDelayAnEmpty(d problem.ID, enqueueBy int32) bool {
	empty := p.empties.first()
	return p.Ops[d].Start > max(p.clock, enqueueBy) && empty != p.empties.end() && p.Ops[empty].Start < p.Ops[d].End
}

// givesWay reports whether another ready dequeue of the same item is as good a choice.
func (p *pairing) givesWay(d problem.ID, enqueueBy int32) bool {
	return p.takersLeft[p.queues.of[d]] > 1 && p.lastOfDrain[d] == d && slices.ContainsFunc(p.ready, func(twin problem.ID) bool {
		return p.queues.of[twin] == p.queues.of[d] && p.Ops[twin].End < p.Ops[d].End && (twin < d || !p.mayDelayAnEmpty(twin, enqueueBy))
	})
}

// addOpenMove lets the next indeterminate dequeue take the most urgent item. It need take no other.
func (p *pairing) addOpenMove(into []move, dequeueBy int32) []move {
	opens, e := p.queues.opens[0], p.enqueueEnds.first()
	x, hasInitial := p.nextInitial()
	switch {
	case hasInitial:
		e = problem.Initial
	case e == p.enqueueEnds.end():
		return into
	default:
		x = p.queues.of[e]
	}
	if p.opens == len(opens) || p.copiesLeft[x] <= p.takersLeft[x] || max(p.start(e), p.start(opens[p.opens])) > dequeueBy {
		return into
	}
	return append(into, move{id: opens[p.opens], partner: e, spare: true, rank: 1 << 41})
}

// narrow keeps one move alone if its halves have no other partner, and no move keeps the clock lower.
func (p *pairing) narrow(moves []move) []move {
	clockAfter := func(m move) int32 { return max(p.clock, p.start(m.id), p.start(m.partner)) }
	least := problem.Never
	for _, m := range moves {
		least = min(least, clockAfter(m))
	}
	for _, m := range moves {
		x := p.resolve(m).item
		if clockAfter(m) == least && (p.takersLeft[x] == 0 || p.takersLeft[x] == 1 && p.copiesLeft[x] == 1) {
			m.spare = false
			return append(moves[:0], m)
		}
	}
	return moves
}

func (p *pairing) resolve(m move) pairingMove {
	r := pairingMove{enqueue: m.partner, dequeue: m.id, pairingPosition: p.pairingPosition}
	if p.itemOf(m.id) != nil {
		r.enqueue, r.dequeue = m.id, m.partner
	}
	if r.enqueue == problem.Initial {
		r.item, _ = p.nextInitial()
	} else if r.enqueue != noPartner {
		r.item = p.queues.of[r.enqueue]
	}
	return r
}

func (p *pairing) play(m move) bool {
	r := p.resolve(m)
	p.played = append(p.played, r)
	p.follow(r, (*lineUp).remove, -1)
	if p.clock = max(p.clock, p.start(m.id)); m.partner >= 0 {
		p.clock, p.hash = max(p.clock, p.start(m.partner)), p.hash.Plus(fingerprintOf(m.partner))
	}
	if !m.spare {
		p.hash = p.hash.Plus(fingerprintOf(m.id))
	}
	if r.enqueue == problem.Initial {
		p.initials++
	}
	if p.Ops[r.dequeue].Optional() {
		p.opens++
	} else {
		p.dequeued++
	}
	return true
}

func (p *pairing) takeBack() {
	last := p.played[len(p.played)-1]
	p.follow(last, (*lineUp).restore, 1)
	p.pairingPosition, p.played = last.pairingPosition, p.played[:len(p.played)-1]
}

func (p *pairing) follow(m pairingMove, change func(*lineUp, problem.ID), count int) {
	if m.enqueue >= 0 {
		if change(&p.enqueues, m.enqueue); !p.Ops[m.enqueue].Optional() {
			change(&p.enqueueEnds, m.enqueue)
		}
	}
	if m.enqueue == noPartner {
		change(&p.empties, m.dequeue)
	} else {
		p.copiesLeft[m.item] += count
	}
	if !p.Ops[m.dequeue].Optional() {
		change(&p.dequeues, m.dequeue)
		if change(&p.dequeueEnds, m.dequeue); m.enqueue != noPartner {
			p.takersLeft[m.item] += count
		}
	}
}

// noteStuck blames the most urgent dequeue, and that of the most urgent item.
func (p *pairing) noteStuck() {
	p.reached, p.stuck = p.dequeued, nil
	if e := p.enqueueEnds.first(); e != p.enqueueEnds.end() && p.itemOf(e).isPair() && p.itemOf(e).dequeues[0] != p.dequeueEnds.first() {
		p.stuck = append(p.stuck, p.itemOf(e).dequeues[0])
	}
	p.stuck = append(p.stuck, p.dequeueEnds.first())
}

func (p *pairing) ordering(in *strategy.Input) *problem.Ordering {
	var enqueues, dequeues []problem.ID
	var edges []problem.Edge
	took, initials := map[problem.ID]history.Value{}, p.InitialState.Elements
	for _, m := range p.played {
		var element history.Value
		switch dequeues = append(dequeues, m.dequeue); m.enqueue {
		case noPartner:
			enqueues = append(enqueues, m.dequeue)
		case problem.Initial:
			element, initials = initials[0], initials[1:]
		default:
			element, enqueues = p.Data(m.enqueue).Element, append(enqueues, m.enqueue)
			edges = append(edges, problem.Edge{From: m.enqueue, To: m.dequeue})
		}
		if p.Data(m.dequeue).Open {
			took[m.dequeue] = element
		}
	}
	for e := p.enqueueEnds.first(); e != p.enqueueEnds.end(); e = p.enqueueEnds.next(e) {
		enqueues = append(enqueues, e)
	}
	return extend(in, chain(chain(edges, enqueues), dequeues), took)
}

// A lineUp is a linked list of operations. Those that leave it come back in the reverse order.
type lineUp struct {
	links []struct{ previous, next problem.ID }
}

func newLineUp(ops int) lineUp {
	l := lineUp{make([]struct{ previous, next problem.ID }, ops+1)}
	l.links[ops].previous, l.links[ops].next = l.end(), l.end()
	return l
}

func (l *lineUp) end() problem.ID                   { return problem.ID(len(l.links) - 1) }
func (l *lineUp) first() problem.ID                 { return l.next(l.end()) }
func (l *lineUp) next(id problem.ID) problem.ID     { return l.links[id].next }
func (l *lineUp) previous(id problem.ID) problem.ID { return l.links[id].previous }

func (l *lineUp) push(id problem.ID) {
	l.links[id].previous, l.links[id].next = l.previous(l.end()), l.end()
	l.restore(id)
}

func (l *lineUp) remove(id problem.ID) {
	l.links[l.previous(id)].next, l.links[l.next(id)].previous = l.next(id), l.previous(id)
}

func (l *lineUp) restore(id problem.ID) {
	l.links[l.previous(id)].next, l.links[l.next(id)].previous = id, id
}
