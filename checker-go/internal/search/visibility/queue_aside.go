package visibility

import (
	"cmp"
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// moveAside gets one visible element out of a dequeue's way. The answers are to
// replay it after head, to see one of its dequeues, or to have a timeout take it.
func (r *queueRule) moveAside(reader, head, enqueue problem.ID, turns *[]turn) bool {
	if r.has(r.taken[reader], enqueue) {
		return true
	}
	it, key := r.itemOf[enqueue], r.Ops[reader].Key
	canWait, ways, best := head != noOp && !r.sees(head, enqueue), []problem.ID(nil), 0
	if canWait {
		ways = append(ways, noOp)
	}
	known := it.dequeues
	for _, dequeue := range known {
		if r.cannotSee(reader, dequeue) {
			continue
		}
		if best == 0 && canWait && r.status[dequeue] == done && r.place[enqueue] < r.place[head] {
			best = len(ways)
		}
		ways = append(ways, dequeue)
	}
	premise := func() {
		for _, timeout := range r.timeouts[key] {
			r.blameChoice(r.whyTook(timeout))
		}
		for _, dequeue := range known {
			r.suspect(dequeue)
		}
		if r.blameChoice(r.whyTook(reader)); head != noOp && !canWait {
			r.blameSight(enqueue, head)
		}
		r.blameSight(enqueue, reader)
	}
	answer, why, ok := r.choose(question{reader, enqueue, len(ways) + r.unused[key], best, premise})
	switch {
	case !ok:
		return false
	case answer == unanswered:
		return len(ways) > 0 || r.owe(reader, it, premise)
	case answer >= len(ways):
		ways, answer = append(ways, r.useTimeout(key, answer-len(ways), it, why)), len(ways)
	case ways[answer] == noOp:
		*turns = append(*turns, turn{head, enqueue, reader, noOp, [2]cause{why, r.whyTook(reader)}})
		return true
	}
	dequeue := ways[answer]
	if !r.see(reader, dequeue, why) {
		return false
	}
	if !r.sees(dequeue, enqueue) {
		*turns = append(*turns, turn{enqueue, dequeue, reader, noOp, [2]cause{why, noCause}})
	}
	return true
}

// useTimeout has the nth unused indeterminate dequeue take an element. The
// earliest is tried first, since it has the least in its past.
func (r *queueRule) useTimeout(key int32, n int, it *item, why cause) problem.ID {
	at := slices.IndexFunc(r.timeouts[key], func(id problem.ID) bool {
		if _, used := r.tookBy[id]; !used {
			n--
		}
		return n < 0
	})
	r.Budget.Spend(at / 16)
	dequeue, before := r.timeouts[key][at], it.dequeues
	r.take(dequeue, r.Data(it.enqueue).Element)
	r.tookBy[dequeue], it.dequeues = why, append(slices.Clip(before), dequeue)
	r.unused[key]--
	r.undos = append(r.undos, func() {
		delete(r.tookBy, dequeue)
		it.dequeues = before
		r.unused[key]++
	})
	return dequeue
}

// owe fails once more elements need an indeterminate dequeue than there are.
func (r *queueRule) owe(reader problem.ID, it *item, premise func()) bool {
	key := r.Ops[reader].Key
	if r.owed[key] == nil {
		r.owed[key] = map[*item]func(){}
	}
	if r.owed[key][it] == nil {
		r.owed[key][it] = premise
	}
	return len(r.owed[key]) <= r.unused[key] || r.fail(func() {
		for _, each := range slices.SortedFunc(maps.Keys(r.owed[key]), func(a, b *item) int { return cmp.Compare(a.enqueue, b.enqueue) }) {
			r.owed[key][each]()
		}
		r.suspect(reader)
	})
}
