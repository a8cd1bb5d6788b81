package visibility

import (
	"cmp"
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// moveAside gets one visible element out of a dequeue's way. The answers are to
// replay it after head, to see one of its dequeues, or to have a timeout take it.
func (r *queueRule) moveAside(reader, head, enqueue problem.ID, turns *[]turn) bool {
	if r.has(r.taken[reader], enqueue) {
		return true
	}
	it, key := r.itemOf[enqueue], r.Ops[reader].Key
	canWait, known, best := head != noOp && !r.sees(head, enqueue), it.dequeues, 0
	if canWait && r.forcedOnly && r.unused[key] > 0 {
		r.relaxed = true
		return true
	}
	ways, timeouts := slices.Clone(known), r.unused[key]
	switch {
	case r.poolOf[enqueue] == nil:
	case len(known) == 0:
		ways = r.unpaired(enqueue)
	default:
		timeouts = 0 // a second dequeue would take another copy
	}
	ways = slices.DeleteFunc(ways, func(dequeue problem.ID) bool { return r.cannotSee(reader, dequeue) })
	least := r.sortByRisk(reader, ways)
	if canWait {
		// Waiting is safer where elements are delivered twice, unless this one would have to wait long.
		patience := 2 << (2 * (r.Effort.Round % 3))
		if ways = slices.Insert(ways, 0, noOp); least < unknownRisk && (len(known) == 1 || least*patience < int(head-enqueue)) {
			best = 1
		}
	} else if least >= certainRisk && timeouts > 0 {
		best = len(ways)
	}
	premise := func() {
		for _, timeout := range r.timeouts[key] {
			r.blameChoice(r.whyTook(timeout))
		}
		for _, dequeue := range known {
			r.blameChoice(r.whyTook(dequeue))
			r.suspect(dequeue)
		}
		if r.blameChoice(r.whyTook(reader)); head != noOp && !canWait {
			r.blameSight(enqueue, head)
		}
		r.blameSight(enqueue, reader)
	}
	answer, why, ok := r.choose(question{reader, enqueue, len(ways) + timeouts, best, premise})
	switch {
	case !ok:
		return false
	case answer == unanswered:
		if !canWait && (len(ways) == 0 || !slices.ContainsFunc(known, func(id problem.ID) bool { return r.status[id] != done })) {
			r.givenUp = r.with(r.givenUp, enqueue)
		}
		return len(ways) > 0 || r.owe(reader, it, premise)
	case answer >= len(ways):
		ways, answer = append(ways, r.useTimeout(key, answer-len(ways), it)), len(ways)
	case ways[answer] == noOp:
		*turns = append(*turns, turn{head, enqueue, reader, noOp, [2]cause{why, r.whyTook(reader)}})
		return true
	}
	dequeue := ways[answer]
	if r.itemOf[dequeue] == nil {
		r.pair(dequeue, it, why)
	}
	if !r.see(reader, dequeue, why) {
		return false
	}
	if !r.sees(dequeue, enqueue) {
		*turns = append(*turns, turn{enqueue, dequeue, reader, noOp, [2]cause{why, noCause}})
	}
	return true
}

// The risk of seeing a dequeue is how much that adds to a reader's past, or one of these.
const (
	unknownRisk = 1 << (20 + iota)
	certainRisk
)

// sortByRisk returns the least risk.
func (r *queueRule) sortByRisk(reader problem.ID, dequeues []problem.ID) int {
	if len(dequeues) == 0 || r.forcedOnly {
		return certainRisk
	}
	risks := make(map[problem.ID]int, len(dequeues))
	for _, dequeue := range dequeues {
		risks[dequeue] = r.risk(reader, dequeue)
	}
	slices.SortStableFunc(dequeues, func(a, b problem.ID) int { return cmp.Compare(risks[a], risks[b]) })
	return risks[dequeues[0]]
}

func (r *queueRule) risk(reader, dequeue problem.ID) (news int) {
	if r.status[dequeue] != done {
		return unknownRisk
	}
	// A process must not see an element taken that it is yet to dequeue itself.
	for _, waiting := range r.path[max(0, len(r.path)-4):] {
		if node := waiting.from; r.isOp(node) && r.Level.Requires(level.MonotonicReads) {
			for enqueue := range r.members(r.taken[dequeue], r.returnedBy[r.Ops[node].Process], r.taken[reader]) {
				if !r.has(r.taken[node], enqueue) {
					return certainRisk
				}
			}
		}
	}
	const enough = 256
	for range r.members(r.past[dequeue], r.past[dequeue], r.past[reader]) {
		if news++; news == enough {
			break
		}
	}
	return news
}

// useTimeout has the nth unused indeterminate dequeue take an element. The
// earliest is tried first, since it has the least in its past.
func (r *queueRule) useTimeout(key int32, n int, it *item) problem.ID {
	at := slices.IndexFunc(r.timeouts[key], func(id problem.ID) bool {
		if r.itemOf[id] == nil {
			n--
		}
		return n < 0
	})
	r.Budget.Spend(at / 16)
	r.take(r.timeouts[key][at], r.Data(it.enqueue).Element)
	r.unused[key]--
	r.undos = append(r.undos, func() { r.unused[key]++ })
	return r.timeouts[key][at]
}

// pair decides which item a dequeue took.
func (r *queueRule) pair(dequeue problem.ID, it *item, why cause) {
	before := it.dequeues
	r.tookBy[dequeue], r.itemOf[dequeue], it.dequeues = why, it, append(slices.Clip(before), dequeue)
	r.undos = append(r.undos, func() {
		delete(r.tookBy, dequeue)
		r.itemOf[dequeue], it.dequeues = nil, before
	})
}

// owe fails once more elements need an indeterminate dequeue than there are.
func (r *queueRule) owe(reader problem.ID, it *item, premise func()) bool {
	key := r.Ops[reader].Key
	if r.owed[key] == nil {
		r.owed[key] = map[*item]func(){}
	}
	r.owed[key][it] = premise
	return len(r.owed[key]) <= r.unused[key] || r.fail(func() {
		for _, each := range slices.SortedFunc(maps.Keys(r.owed[key]), func(a, b *item) int { return cmp.Compare(a.enqueue, b.enqueue) }) {
			r.owed[key][each]()
		}
		r.suspect(reader)
	})
}
