package demand

import (
	"context"
	"slices"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// MaxOrderStates is the size up to which every total order of a key is tried. A
// state is a set of operations, and what some order of them left in the key.
const MaxOrderStates = 200_000

// An Impasse is how far the total orders of one key's operations get.
type Impasse struct {
	// Reader is the first operation to end that no order has a place for, together
	// with all that end before it.
	Reader ID
	// Last has the last few updates of one order that has all of those others.
	Last []ID
	// States describes a few states in which the reader was tried, if the model can.
	// MoreStates says that there were others.
	States     []string
	MoreStates bool
}

// An orderer tries every total order of one key's operations that the level's
// required edges allow. It knows nothing of the type but its model.
type orderer struct {
	*Order
	ctx   context.Context
	rules []level.Rule
	on    ID
	state model.State
	// waiting has the operations that are not placed, latest first, and updates those that are.
	waiting, updates []ID
	placed           []bool
	byEnd            []ID
	visited          map[model.Fingerprint]bool
	// limit is the Work at which it gives up.
	limit int
	// furthest is the most of byEnd that any order has had.
	furthest int
	Impasse
}

// Impasse reports that a level with a total order is violated on the operation's
// key alone. It reports nothing if that takes too many states to show. It describes
// states only if the operation turns out to be the Reader.
func (o *Order) Impasse(ctx context.Context, on ID) (Impasse, bool) {
	if !o.serial() {
		return Impasse{}, false
	}
	if o.impasse != nil && o.impasse.Reader == on {
		return *o.impasse, true
	}
	const workPerState = 100
	s := &orderer{
		Order: o.With(nil), ctx: ctx, rules: o.Level.Rules(), state: o.NewState(), furthest: -1, on: on,
		placed: make([]bool, len(o.Ops)), visited: map[model.Fingerprint]bool{}, limit: o.Work + workPerState*MaxOrderStates,
	}
	onKey := func(id ID) bool { return o.Ops[id].Key == o.Ops[on].Key }
	for id := ID(len(o.Ops)) - 1; id >= 0; id-- {
		if onKey(id) {
			s.waiting = append(s.waiting, id)
		}
	}
	s.byEnd = where(o.ByEnd(), onKey)
	if !s.deadEnd(0, model.Fingerprint{}, model.Fingerprint{}) {
		return Impasse{}, false
	}
	if s.Reader == on {
		o.impasse = &s.Impasse
	}
	return s.Impasse, true
}

// deadEnd reports whether the order so far is shown to have no completion. The
// first done of byEnd are placed. all hashes what is placed, and group its updates.
func (s *orderer) deadEnd(done int, all, group model.Fingerprint) bool {
	for done < len(s.byEnd) && s.placed[s.byEnd[done]] {
		done++
	}
	if done == len(s.byEnd) || len(s.visited) > MaxOrderStates || s.Work > s.limit || s.ctx.Err() != nil {
		return false
	}
	state := joined(all, s.state.Fingerprint(group))
	if s.visited[state] {
		return true
	}
	s.visited[state] = true
	next := s.placeable(s.Ops[s.byEnd[done]].End)
	s.note(done, next)
	// Placing a read that fits keeps every order open.
	if at := slices.IndexFunc(next, func(id ID) bool { return !s.Ops[id].Updates() && s.fits(id, s.Data(id)) }); at >= 0 {
		return s.placing(next[at], func() bool { return s.deadEnd(done, all.Plus(hashOf(next[at])), group) })
	}
	for at, id := range next {
		if slices.ContainsFunc(next[:at], func(other ID) bool { return s.interchangeable(id, other) }) {
			continue
		}
		for _, op := range s.variants(id) {
			if s.Work++; !s.Ops[id].Updates() || !s.fits(id, op) {
				continue
			}
			s.state.Apply(op)
			s.updates = append(s.updates, id)
			dead := s.placing(id, func() bool { return s.deadEnd(done, all.Plus(hashOf(id)), group.Plus(hashOf(id))) })
			s.updates = s.updates[:len(s.updates)-1]
			if s.state.Undo(); !dead {
				return false
			}
		}
	}
	return true
}

// interchangeable reports whether two placeable operations can swap places in any order.
func (s *orderer) interchangeable(a, b ID) bool {
	x, y := s.Data(a), s.Data(b)
	return s.Ops[a].Optional() && s.Ops[b].Optional() && !s.Type.SerialOnly &&
		x.Kind == y.Kind && x.Element == y.Element && x.Amount == y.Amount && x.Text == y.Text
}

// joined hashes a set of operations with a state. A sum would not tell which is which.
func joined(ops, state model.Fingerprint) model.Fingerprint { return ops.Then(state[0]).Then(state[1]) }

func hashOf(id ID) model.Fingerprint { return model.Fingerprint{}.Then(uint64(id)) }

func (s *orderer) fits(id ID, op *model.Op) bool { return !s.Ops[id].Reads() || s.state.Fits(op) }

func (s *orderer) placing(id ID, explore func() bool) bool {
	at := len(s.waiting) - 1
	for s.waiting[at] != id {
		at--
	}
	s.waiting, s.placed[id] = slices.Delete(s.waiting, at, at+1), true
	dead := explore()
	s.waiting, s.placed[id] = slices.Insert(s.waiting, at, id), false
	return dead
}

// placeable returns the waiting operations that no other must precede. None of
// them ended before firstEnd.
func (s *orderer) placeable(firstEnd int32) (next []ID) {
	for at, id := range slices.Backward(s.waiting) {
		op := &s.Ops[id]
		if s.Work++; op.Start > firstEnd && s.Level.Requires(level.RealTime) {
			break
		}
		// Until the first end only the dequeues of a drain are ordered.
		earlier := s.waiting[at+1:]
		if op.Start < firstEnd {
			earlier = earlier[:min(1, len(earlier))]
		}
		if !slices.ContainsFunc(earlier, func(other ID) bool {
			s.Work++
			return s.Requires(s.rules, other, id)
		}) {
			next = append(next, id)
		}
	}
	return next
}

// note records the orders that get furthest.
func (s *orderer) note(done int, next []ID) {
	if done > s.furthest {
		s.furthest, s.Impasse = done, Impasse{Reader: s.byEnd[done], Last: slices.Clone(s.updates[max(0, len(s.updates)-Few):])}
	}
	describer, describes := s.state.(interface{ Describe() string })
	if !describes || s.byEnd[done] != s.on || done < s.furthest || s.MoreStates || !slices.Contains(next, s.Reader) || s.fits(s.Reader, s.Data(s.Reader)) {
		return
	}
	if text := describer.Describe(); text != "" && !slices.Contains(s.States, text) {
		if s.MoreStates = len(s.States) == Few; !s.MoreStates {
			s.States = append(s.States, text)
		}
	}
}
