package certify

import (
	"cmp"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// replays replays each reader's view. Successive views of one process differ
// mostly at their ends, so each process keeps its state, and takes back only
// what differs.
type replays struct {
	*views
	sessions     map[session]*replay
	spare        [][]*replay
	readersLeft  map[session]int
	readersOfKey []int
	// turn is an update's place, from 1, among those that the present reader replays last.
	turn []int32
	// latest and visitedBy are by node, for latestTurn.
	latest, visitedBy []int32
	pending           []problem.ID
}

type session struct{ process, key int32 }

// A replay is a state, with the updates that led to it.
type replay struct {
	model.State
	view    ranges
	applied []problem.ID
	// arbitrated counts those at the start of applied that are the start of view's arbitration.
	arbitrated int
}

func newReplays(v *views) *replays {
	r := &replays{views: v, sessions: map[session]*replay{}, turn: make([]int32, len(v.Ops))}
	r.spare, r.readersLeft, r.readersOfKey = make([][]*replay, v.Keys()), map[session]int{}, make([]int, v.Keys())
	if len(v.witness.Replays) > 0 {
		r.latest, r.visitedBy = make([]int32, len(v.place)), problem.Filled(len(v.place), -1)
	}
	for id := range v.Ops {
		if op := &v.Ops[id]; v.included[id] && op.Reads() {
			r.readersLeft[session{op.Process, op.Key}]++
			r.readersOfKey[op.Key]++
		}
	}
	return r
}

// stateFor hands the state of a process that reads no more to the next that has none.
func (r *replays) stateFor(reader problem.ID) *replay {
	key := r.Ops[reader].Key
	own, spare := session{r.Ops[reader].Process, key}, r.spare[key]
	state := r.sessions[own]
	switch {
	case state != nil:
	case len(spare) > 0:
		state, r.spare[key] = spare[len(spare)-1], spare[:len(spare)-1]
	default:
		state = &replay{State: r.NewState()}
	}
	r.sessions[own] = state
	if r.readersLeft[own]--; r.readersLeft[own] == 0 {
		delete(r.sessions, own)
		r.spare[key] = append(r.spare[key], state)
	}
	if r.readersOfKey[key]--; r.readersOfKey[key] == 0 {
		r.spare[key] = nil
	}
	return state
}

func (r *replays) check(reader problem.ID, view ranges, n numbering) error {
	state, last := r.stateFor(reader), r.witness.Replays[reader]
	if err := r.markTurns(reader, last, view, n); err != nil {
		return err
	}
	for _, update := range r.rewind(state, view, last, n) {
		data, err := r.dataIn(r.witness, update)
		if err != nil {
			return err
		}
		state.Apply(data)
		state.applied = append(state.applied, update)
	}
	for _, update := range last {
		r.turn[update] = 0
	}
	data, err := r.dataIn(r.witness, reader)
	if err == nil && !state.Fits(data) {
		return fmt.Errorf("the result of %s does not fit the updates that are ordered before it", r.name(reader))
	}
	return err
}

// rewind undoes a state up to where the replay of another view first differs,
// and returns the rest of that replay.
func (r *replays) rewind(state *replay, view ranges, last []problem.ID, n numbering) []problem.ID {
	pending, differs := r.pending[:0], problem.Never
	for number := range state.view.without(view) {
		if id := n.numbered[number]; r.Ops[id].Updates() {
			differs = min(differs, r.rank[id])
		}
	}
	for number := range view.without(state.view) {
		if id := n.numbered[number]; r.Ops[id].Updates() {
			pending, differs = append(pending, id), min(differs, r.rank[id])
		}
	}
	moved := problem.Never
	for _, id := range last {
		moved = min(moved, r.rank[id])
	}
	for top := len(state.applied) - 1; top >= 0 && (top >= state.arbitrated || r.rank[state.applied[top]] >= min(differs, moved)); top-- {
		if id := state.applied[top]; view.has(n.number[id]) {
			pending = append(pending, id)
		}
		state.Undo()
		state.applied = state.applied[:top]
	}
	slices.SortFunc(pending, func(a, b problem.ID) int {
		return cmp.Or(cmp.Compare(r.turn[a], r.turn[b]), cmp.Compare(r.rank[a], r.rank[b]))
	})
	state.view, state.arbitrated, r.pending = view, len(state.applied), pending
	for _, id := range pending {
		if r.rank[id] >= moved {
			break
		}
		state.arbitrated++
	}
	return pending
}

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
