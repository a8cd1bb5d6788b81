package demand

import (
	"slices"

	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// The size up to which every replay for one reader is tried.
const (
	MaxReplayedUpdates = 16
	maxReplayedStates  = 50_000
)

// A replayer tries each choice of updates that can be before a reader, in each
// order that the facts allow. It knows nothing of the type but its model. Sets of
// updates are bits, by place in ids.
type replayer struct {
	*view
	ids []ID
	// needs has the updates that must be replayed before each, and precedes those
	// that cannot be.
	needs, precedes []uint32
	must            uint32
	ops             [][]*model.Op
	results         []*model.Op
	state           model.State
	visited         map[model.Fingerprint]bool
	// always and ever sum up the choices that gave the result.
	always, ever uint32
	fitted       bool
}

// ReplayDemands returns what all the replays that give a reader its result have in
// common, or nothing if they are too many to try.
func (o *Order) ReplayDemands(reader ID) []Demand {
	if !o.Counts(reader) {
		return nil
	}
	v := o.view(reader)
	ids := where(v.updates, func(id ID) bool { return id != reader && (v.maySee(id) || v.sees(id)) })
	if len(ids) > MaxReplayedUpdates {
		return nil
	}
	r := newReplayer(v, ids)
	if r.extend(0); len(r.visited) > maxReplayedStates {
		return nil
	}
	seen := where(ids, v.sees)
	d := v.plain().given(v.each(seen, Before)...).given(v.each(where(v.updates, func(id ID) bool { return !slices.Contains(ids, id) }), NotBefore)...)
	switch d = d.named(verdict.ImpossibleResult); {
	case len(ids) == 0 && !r.fitted:
		v.impossible(d, "the result of {r} does not fit the initial state, and no update can come before it")
	case !r.fitted:
		v.impossible(r.withOrders(d).counting(ids), "no allowed replay of the updates that can come before {r} ({group}) gives its result")
	}
	for i, id := range ids {
		if r.fitted && r.always>>i&1 == 1 {
			v.mustSee(d, id, "no allowed replay without {u} gives the result of {r}")
		} else if r.fitted && r.ever>>i&1 == 0 {
			v.mustNotSee(d, id, "no allowed replay with {u} gives the result of {r}")
		}
	}
	return v.demands
}

// withOrders shows the known order of a few updates.
func (r *replayer) withOrders(d Demand) Demand {
	for i := 0; i < len(r.ids) && len(r.ids) <= Few; i++ {
		for j, later := range r.ids {
			if r.precedes[i]>>j&1 == 1 {
				d = d.given(Fact{r.ids[i], ReplayedBefore, later})
			}
		}
	}
	return d
}

func newReplayer(v *view, ids []ID) *replayer {
	r := &replayer{
		view: v, ids: ids, needs: make([]uint32, len(ids)), precedes: make([]uint32, len(ids)),
		results: v.variants(v.reader), state: v.NewState(), visited: map[model.Fingerprint]bool{}, always: ^uint32(0),
	}
	for i, id := range ids {
		if v.sees(id) {
			r.must |= 1 << i
		}
		// Facts that contradict each other leave no replay.
		if r.ops = append(r.ops, v.variants(id)); !v.maySee(id) {
			r.ops[i] = nil
		}
		for j, other := range ids {
			if v.Holds(Fact{other, Before, id}) {
				r.needs[i] |= 1 << j
			}
			if v.reach(id, replayedEarlier).has(other) {
				r.precedes[j] |= 1 << i
			}
		}
	}
	return r
}

func (r *replayer) extend(replayed uint32) {
	group := model.Fingerprint{}.Then(uint64(replayed))
	state := joined(group, r.state.Fingerprint(group))
	if r.Work += 8; r.visited[state] || len(r.visited) > maxReplayedStates {
		return
	}
	r.visited[state] = true
	if r.must&^replayed == 0 && slices.ContainsFunc(r.results, r.state.Fits) {
		r.fitted, r.always, r.ever = true, r.always&replayed, r.ever|replayed
	}
	for i, id := range r.ids {
		if replayed>>i&1 == 1 || r.needs[i]&^replayed != 0 || r.precedes[i]&replayed != 0 {
			continue
		}
		// A step function has no effect without a result, and in a total order an
		// indeterminate dequeue takes what is there.
		mustFit := r.Type.SerialOnly || r.serial() && r.Data(id).Open
		for _, op := range r.ops[i] {
			if !mustFit || r.state.Fits(op) {
				r.state.Apply(op)
				r.extend(replayed | 1<<i)
				r.state.Undo()
			}
		}
	}
}
