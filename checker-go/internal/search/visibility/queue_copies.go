package visibility

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A pool has the enqueues and the acknowledged dequeues of an element that repeats.
type pool struct{ enqueues, dequeues []problem.ID }

// PairedCopies is for an unordered queue whose elements repeat. It gives each
// dequeue a copy of its own, and treats the copies as different elements. It tries
// few pairings, so it can only say that the level holds.
func PairedCopies(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	r := newQueueRule(s).(*queueRule)
	if !s.relaxed {
		return problem.Undecided()
	}
	r.poolOf = map[problem.ID]*pool{}
	for key, own := range s.updates {
		pools := map[history.Value]*pool{}
		for id := range s.members(own, own, empty) {
			data, it := s.Data(id), r.itemOf[id]
			if data.Kind == history.Dequeue && !s.Ops[id].Reads() {
				return problem.Undecided() // it might take any copy
			}
			if it == nil || !it.repeats {
				continue
			}
			if pools[data.Element] == nil {
				pools[data.Element] = &pool{}
			}
			p := pools[data.Element]
			if r.poolOf[id], r.itemOf[id] = p, nil; data.Kind == history.Enqueue {
				p.enqueues, r.itemOf[id], r.once[key] = append(p.enqueues, id), &item{enqueue: id}, s.with(r.once[key], id)
			} else {
				p.dequeues = append(p.dequeues, id)
			}
		}
	}
	s.relaxed, s.realTime = false, true
	return s.run(r)
}

// pairingsWorthTrying is for each dequeue, and for each copy.
const pairingsWorthTrying = 3

// pickCopy gives a dequeue that has none a copy: one that it sees anyway, or else the oldest.
func (r *queueRule) pickCopy(dequeue problem.ID) bool {
	if r.poolOf[dequeue] == nil || r.itemOf[dequeue] != nil {
		return true
	}
	var seen, acknowledged, timeouts []problem.ID
	enqueues := r.poolOf[dequeue].enqueues
	for _, enqueue := range enqueues {
		switch {
		case len(r.itemOf[enqueue].dequeues) > 0 || r.tooLate(enqueue, dequeue):
		case r.sees(dequeue, enqueue):
			seen = append(seen, enqueue)
		case r.Ops[enqueue].Optional():
			timeouts = append(timeouts, enqueue)
		default:
			acknowledged = append(acknowledged, enqueue)
		}
	}
	r.Budget.Spend(len(enqueues) / 16)
	free := slices.Concat(seen, acknowledged, timeouts)
	answer, why, ok := r.choose(question{dequeue, dequeue, min(len(free), pairingsWorthTrying), 0, func() { r.blamePairings(enqueues) }})
	if ok {
		r.pair(dequeue, r.itemOf[free[answer]], why)
	}
	return ok
}

// unpaired returns the next few dequeues that could be given a copy.
func (r *queueRule) unpaired(enqueue problem.ID) (dequeues []problem.ID) {
	for _, dequeue := range r.poolOf[enqueue].dequeues {
		if r.itemOf[dequeue] == nil && len(dequeues) < pairingsWorthTrying {
			dequeues = append(dequeues, dequeue)
		}
	}
	return dequeues
}

// blamePairings blames the latest few pairings of some copies.
func (r *queueRule) blamePairings(enqueues []problem.ID) {
	left := pairingsWorthTrying
	for _, enqueue := range slices.Backward(enqueues) {
		if taker := r.itemOf[enqueue].dequeues; len(taker) > 0 && left > 0 {
			r.blameChoice(r.whyTook(taker[0]))
			left--
		}
	}
}
