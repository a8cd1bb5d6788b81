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
	s := newSearch(p, onDemand, in)
	end := s.run(in)
	if end == gaveUp {
		s.backUpTo(-1, 0)
		end = newSearch(p, freely, in).run(in)
	}
	if end == found {
		return p.outcome(in)
	}
	return end.failure(p.stuck)
}

// A pairing is a start of the order of enqueues, and the matching start of the order of dequeues.
type pairing struct {
	*plan
	// These hold the operations that are not placed. Dequeues that found nothing count as dequeues.
	enqueues, dequeues       linkedList
	enqueueEnds, dequeueEnds linkedList
	empties                  linkedList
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
		plan: pl, enqueues: newLinkedList(n), dequeues: newLinkedList(n), enqueueEnds: newLinkedList(n), dequeueEnds: newLinkedList(n), empties: newLinkedList(n),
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

func (p *pairing) firstEnd(of *linkedList) int32 {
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
func (p *pairing) nextInitial() (item int32, left bool) {
	if p.initials == len(p.InitialState.Elements) {
		return 0, false
	}
	return p.queues.numbers[keyedValue{0, p.InitialState.Elements[p.initials]}], true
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
	p.follow(r, (*linkedList).remove, -1)
	if p.clock = max(p.clock, p.start(m.id)); m.partner >= 0 {
		p.clock, p.hash = max(p.clock, p.start(m.partner)), p.hash.Plus(fingerprintOf(m.partner))
	}
	if !m.optional {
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
	p.follow(last, (*linkedList).restore, 1)
	p.pairingPosition, p.played = last.pairingPosition, p.played[:len(p.played)-1]
}

func (p *pairing) follow(m pairingMove, change func(*linkedList, problem.ID), count int) {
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

func (p *pairing) outcome(in *strategy.Input) problem.Outcome {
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
