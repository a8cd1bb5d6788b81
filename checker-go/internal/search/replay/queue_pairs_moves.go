package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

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

// noPartner is the partner of a dequeue that found nothing. That of one which takes
// from the initial value is problem.Initial.
const noPartner problem.ID = -2

// moveOf ranks a pair by how near the end of either half is.
func (p *pairing) moveOf(e, d problem.ID, enqueueBy, dequeueBy int32) move {
	slack := int64(p.Ops[d].End - dequeueBy)
	if e != problem.Initial && p.Ops[e].Optional() {
		return move{id: e, partner: d, optional: true, rank: lastRank + slack}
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
	return append(into, move{id: opens[p.opens], partner: e, optional: true, rank: lastRank + 1<<32})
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
			m.optional = false
			return append(moves[:0], m)
		}
	}
	return moves
}
