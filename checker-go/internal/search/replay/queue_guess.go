package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// IsQueue is the condition that the type is either queue.
func IsQueue(in *strategy.Input) bool { return planOf(in).queues != nil }

// BetweenEmpties searches a queue under a guess of when it was empty.
func BetweenEmpties(in *strategy.Input) problem.Outcome {
	guessed := *planOf(in)
	guessed.graph = guessed.graph.Clone()
	return guessed.find(in)
}

// guess adds edges that an order of a queue is likely to have.
//
// The items that no dequeue names go to the indeterminate dequeues, both in order of time.
// Then the operations fall into groups, between which alone the queues can be empty. Each
// dequeue that found nothing is a group of its own, and the groups are placed in turn.
func (pl *plan) guess() {
	ties := pl.required.Clone()
	pl.eachKey(func(key int32, ids []problem.ID, local *graph.Graph) {
		k := &oneQueue{pl, key, ids, local, nil}
		k.matchPairs()
		taken := k.matchOpens(ties)
		for _, pair := range slices.Concat(k.pairs, taken) {
			ties.Add(ids[pair.From], ids[pair.To])
			ties.Add(ids[pair.To], ids[pair.From])
		}
		if pl.queues.fifo && taken != nil {
			k.mirror(reversed(slices.Concat(k.pairs, taken)))
		}
	})
	pl.placeInGroups(ties)
	pl.sort()
}

// matchOpens pairs left items with indeterminate dequeues, and puts the rest last.
func (k *oneQueue) matchOpens(ties *graph.Graph) (taken []problem.Edge) {
	left, opens := k.leftEnqueues(), k.queues.opens[k.key]
	slices.SortFunc(left, func(a, b problem.ID) int { return cmp.Compare(k.Ops[a].End, k.Ops[b].End) })
	for ; len(left) > 0 && len(opens) > 0; left, opens = left[1:], opens[1:] {
		taken = append(taken, problem.Edge{From: k.node(left[0]), To: k.node(opens[0])})
	}
	k.placeLast(left)
	allEmpties := ties.NewBarrier()
	for _, empty := range k.queues.empties[k.key] {
		ties.Add(empty, allEmpties)
	}
	for _, id := range left {
		ties.Add(allEmpties, id)
	}
	return taken
}

// placeInGroups adds nothing if a dequeue that found nothing is tied to other operations.
func (pl *plan) placeInGroups(ties *graph.Graph) {
	predecessors := ties.Predecessors()
	component, _ := graph.Components(predecessors)
	empties := slices.Concat(pl.queues.empties...)
	if slices.ContainsFunc(empties, func(id problem.ID) bool { return isOnCycle(id, predecessors, component) }) {
		return
	}
	slices.SortFunc(empties, func(a, b problem.ID) int { return cmp.Compare(component[a], component[b]) })
	for id := range problem.ID(len(pl.Ops)) {
		next, isEmpty := slices.BinarySearchFunc(empties, component[id], func(empty problem.ID, group int32) int { return cmp.Compare(component[empty], group) })
		if next > 0 {
			pl.graph.Add(empties[next-1], id)
		}
		if !isEmpty && next < len(empties) && !pl.Ops[id].Optional() {
			pl.graph.Add(id, empties[next])
		}
	}
}
