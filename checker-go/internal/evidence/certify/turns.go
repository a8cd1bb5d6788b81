package certify

import (
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
)

// markTurns checks that a reader can replay these updates last, in this order.
func (r *replays) markTurns(reader problem.ID, last []problem.ID, view ranges, n numbering) error {
	first := r.place[reader]
	for i, id := range last {
		switch {
		case !r.Ops[id].Updates() || !view.has(n.number[id]):
			return fmt.Errorf("%s replays %s, which is no update of its key that is ordered before it", r.name(reader), r.name(id))
		case r.turn[id] != 0:
			return fmt.Errorf("%s replays %s twice", r.name(reader), r.name(id))
		}
		r.turn[id], first = int32(i+1), min(first, r.place[id])
	}
	if len(last) > 0 && r.latestTurn(reader, reader, first) == outOfTurn {
		return fmt.Errorf("the replay of %s goes against the ordering", r.name(reader))
	}
	return nil
}

const outOfTurn = problem.Never

// latestTurn returns the latest turn among a node and its ancestors from a place
// on, or outOfTurn if an update of the reader's view is replayed before an ancestor.
func (r *replays) latestTurn(reader problem.ID, node, first int32) int32 {
	if r.place[node] < first {
		return 0
	}
	if r.visitedBy[node] == reader {
		return r.latest[node]
	}
	latest := int32(0)
	for _, before := range r.predecessors.Of(node) {
		latest = max(latest, r.latestTurn(reader, before, first))
	}
	if node != reader && int(node) < len(r.Ops) && r.Ops[node].Updates() && r.Ops[node].Key == r.Ops[reader].Key {
		if latest > r.turn[node] {
			latest = outOfTurn
		} else {
			latest = r.turn[node]
		}
	}
	r.latest[node], r.visitedBy[node] = latest, reader
	return latest
}
