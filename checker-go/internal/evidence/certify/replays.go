package certify

import (
	"cmp"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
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
	// A reader whose result depends on one element replays the updates of that alone, on scratch.
	byElement map[element][]problem.ID
	scratch   model.State
	// turn is an update's place, from 1, among those that the present reader replays last.
	turn []int32
	// latest and visitedBy are by node, for latestTurn.
	latest, visitedBy []int32
	pending           []problem.ID
}

type session struct{ process, key int32 }

type element struct {
	key   int32
	value history.Value
}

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
	if v.Type.Local != nil {
		r.byElement, r.scratch = map[element][]problem.ID{}, v.NewState()
		for _, id := range v.witness.Arbitration {
			own := element{v.Ops[id].Key, v.data[id].Element}
			r.byElement[own] = append(r.byElement[own], id)
		}
	}
	for id := range v.Ops {
		if op := &v.Ops[id]; v.included[id] && op.Reads() && !r.isLocal(problem.ID(id)) {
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
	last := r.witness.Replays[reader]
	if err := r.markTurns(reader, last, view, n); err != nil {
		return err
	}
	var state *replay
	var updates []problem.ID
	if r.isLocal(reader) {
		state = &replay{State: r.scratch}
		for _, id := range r.byElement[element{r.Ops[reader].Key, r.data[reader].Element}] {
			if view.has(n.number[id]) {
				updates = append(updates, id)
			}
		}
		slices.SortFunc(updates, r.inTurn)
	} else {
		state = r.stateFor(reader)
		updates = r.rewind(state, view, last, n)
	}
	for _, update := range updates {
		state.Apply(r.data[update])
	}
	state.applied = append(state.applied, updates...)
	if !state.Fits(r.data[reader]) {
		return fmt.Errorf("the result of %s does not fit the updates that are ordered before it", r.name(reader))
	}
	for _, update := range last {
		r.turn[update] = 0
	}
	for i := 0; r.isLocal(reader) && i < len(updates); i++ {
		state.Undo()
	}
	return nil
}

func (r *replays) isLocal(reader problem.ID) bool {
	return r.Type.Local != nil && r.Type.Local(r.data[reader])
}

func (r *replays) inTurn(a, b problem.ID) int {
	if r.turn[a] != r.turn[b] {
		return cmp.Compare(r.turn[a], r.turn[b])
	}
	return cmp.Compare(r.rank[a], r.rank[b])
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
	slices.SortFunc(pending, r.inTurn)
	state.view, state.arbitrated, r.pending = view, len(state.applied), pending
	for _, id := range pending {
		if r.rank[id] >= moved {
			break
		}
		state.arbitrated++
	}
	return pending
}
