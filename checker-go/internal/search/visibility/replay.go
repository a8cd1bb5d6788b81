package visibility

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// SearchViews tries every view for each reader, and every order of replay. It is
// complete for any data type, and exponential in the updates of a key.
func SearchViews(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	return s.run(&replayRule{search: s, replays: map[problem.ID][]problem.ID{}})
}

type replayRule struct {
	*search
	// replays has the order that fits each npo reader.
	replays map[problem.ID][]problem.ID
	// explained lists the cpo readers, and shared is an order that fits them all.
	explained, shared []problem.ID
}

func (r *replayRule) explain(id problem.ID) bool {
	if r.Data(id).Open && !r.guessElement(id) {
		return false
	}
	if !r.Ops[id].Reads() {
		return true
	}
	// Updates are added in order of invocation, so that each view comes up once.
	for after := noOp; ; {
		order, fits := r.arrange(r.view(id, empty), id)
		if !r.Budget.Spend(1) {
			return false
		}
		// A larger view would leave the other npo readers nothing that this one does not.
		if fits && r.Level.Convergence == level.NonConvergent {
			r.replays[id] = order
			return true
		}
		answers := r.unseenAfter(id, after)
		if fits {
			answers = slices.Insert(answers, 0, noOp)
		}
		past := r.past[id]
		answer, why, ok := r.choose(question{id, after, len(answers), 0, func() { r.blamePast(id, past) }})
		switch {
		case !ok:
			return false
		case answers[answer] == noOp:
			return r.agreeWithOthers(id)
		case !r.see(id, answers[answer], why):
			return false
		}
		after = answers[answer]
	}
}

func (s *search) unseenAfter(reader, after problem.ID) (unseen []problem.ID) {
	own := s.updates[s.Ops[reader].Key]
	for update := range s.members(own, own, s.past[reader]) {
		if update > after && !s.cannotSee(reader, update) {
			unseen = append(unseen, update)
		}
	}
	s.Budget.Spend(len(unseen) / 16)
	return unseen
}

// guessElement lets an indeterminate dequeue take any element that its key ever held.
func (r *replayRule) guessElement(dequeue problem.ID) bool {
	elements, own := slices.Clone(r.InitialState.Elements), r.updates[r.Ops[dequeue].Key]
	for update := range r.members(own, own, empty) {
		if r.Data(update).Kind == history.Enqueue {
			elements = append(elements, r.Data(update).Element)
		}
	}
	slices.Sort(elements)
	elements = slices.Compact(elements)
	answer, _, ok := r.choose(question{reader: dequeue, subject: dequeue, answers: len(elements)})
	if ok {
		r.take(dequeue, elements[answer])
	}
	return ok
}

// agreeWithOthers looks for one order that fits the reader and all before it.
func (r *replayRule) agreeWithOthers(reader problem.ID) bool {
	before, shared := r.explained, r.shared
	r.undos = append(r.undos, func() { r.explained, r.shared = before, shared })
	r.explained = append(r.explained, reader)
	var updates []problem.ID
	for _, node := range r.order {
		if r.isOp(node) && r.Ops[node].Updates() {
			updates = append(updates, node)
		}
	}
	var fits bool
	if r.shared, fits = r.arrange(updates, r.explained...); fits || !r.Budget.Spend(1) {
		return fits
	}
	return r.fail(func() {
		for why := range r.limit {
			r.blameChoice(why)
		}
		r.suspects = append(r.suspects, r.explained...)
	})
}

func (r *replayRule) putInOrder(w *problem.Ordering) {
	arranged := r.of(r.shared)
	w.Arbitration = slices.Concat(r.shared, slices.DeleteFunc(w.Arbitration, func(id problem.ID) bool { return r.has(arranged, id) }))
	for reader, order := range r.replays {
		byPlace := func(a, b problem.ID) int { return int(r.place[a] - r.place[b]) }
		if r.status[reader] == done && !slices.IsSortedFunc(order, byPlace) {
			w.Replays[reader] = order
		}
	}
}

// data returns an operation with the element that the search has it take.
func (s *search) data(id problem.ID) *model.Op {
	if data := s.Data(id); !data.Open {
		return data
	}
	return s.Data(id).Taking(s.took[id])
}
