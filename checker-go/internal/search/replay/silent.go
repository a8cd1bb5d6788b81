package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// IsOneOpaqueObjectInRealTime is the condition for SilentSteps.
func IsOneOpaqueObjectInRealTime(in *strategy.Input) bool {
	return in.Type.Opaque && in.Keys() == 1 && in.Level.Convergence == level.Serial && in.Level.Requires(level.RealTime)
}

// IsLeftToSilentSteps is the condition that no other search could do better.
func IsLeftToSilentSteps(in *strategy.Input) bool {
	return IsOneOpaqueObjectInRealTime(in) && !HasTimeouts(in)
}

// SilentSteps linearizes a step function that need not say which operations only
// read. A step is silent if it leaves the state as it is. The search presumes that
// an operation is a read until it sees it change a state, and so places it at its
// first silent step, without branching.
//
// The presumption could hide an order in which the operation comes later, and does
// change the state. But the search reaches that state too, by the same updates. So
// it tries each presumed read in every state that real time would allow it, and if
// one has an effect there, goes back to where it was placed.
func SilentSteps(in *strategy.Input) problem.Outcome {
	s := strategy.Kept(in, newSilentSearch)
	s.budget = in.Budget
	switch s.run() {
	case found:
		return problem.Holds(&problem.Ordering{Serial: true, Total: s.order})
	case exhausted:
		return problem.Violated(s.byEnd[s.furthest])
	default:
		return problem.Undecided(s.byEnd[s.furthest])
	}
}

type silentSearch struct {
	*problem.Problem
	state  model.Opaque
	budget *limit.Budget
	dead   *memo
	byEnd  []problem.ID
	// links has the operations that are not placed, in a ring through links[len(Ops)].
	links []link
	order []problem.ID
	// choices and presumed are stacks, of which each frame has a stretch.
	choices, presumed []problem.ID
	frames            []silentFrame
	furthest          int32
	steps             int64
}

type link struct {
	before, after problem.ID
	placed        bool
	// writes says that the operation has been seen to change a state.
	writes bool
}

// A silentFrame is a state after an update, with the reads that fit it placed.
type silentFrame struct {
	// placed, choices and presumed are where its stretches begin. tried is its next choice.
	placed, choices, presumed, tried int32
	urgentAt                         int32
	// lastCall is the latest start of any update so far.
	lastCall  int32
	spending  spendingID
	enteredAt int64
	// updates is the fingerprint of the acknowledged updates, and reads that of the rest.
	updates, reads model.Fingerprint
}

func newSilentSearch(in *strategy.Input) *silentSearch {
	n := len(in.Ops)
	s := &silentSearch{
		Problem: in.Problem, state: in.NewState().(model.Opaque), budget: in.Budget, dead: newMemo(n, in.Effort.Memory),
		byEnd: in.ByEnd(), links: make([]link, n+1), order: make([]problem.ID, 0, n), frames: make([]silentFrame, 1, min(n/2+2, 1024)),
	}
	for id := range s.links {
		s.links[id] = link{before: problem.ID((id + n) % (n + 1)), after: problem.ID((id + 1) % (n + 1))}
	}
	s.expand()
	return s
}

func (s *silentSearch) top() *silentFrame { return &s.frames[len(s.frames)-1] }

func (s *silentSearch) run() ending {
	for top := s.top(); int(top.urgentAt) < len(s.byEnd); top = s.top() {
		switch {
		case int(top.tried) < len(s.choices):
			if !s.budget.Spend(1) {
				return gaveUp
			}
			top.tried, s.steps = top.tried+1, s.steps+1
			s.try(s.choices[top.tried-1])
		case len(s.frames) == 1:
			return exhausted
		default:
			// Most states die within a few steps, which cost less than a large table does.
			const worthRemembering = 8
			if s.steps-top.enteredAt >= worthRemembering {
				s.dead.add(s.identity(top), top.spending)
			}
			s.pop()
		}
	}
	return found
}

func (s *silentSearch) try(id problem.ID) {
	op, data, next := &s.Ops[id], s.Data(id), *s.top()
	if !s.state.Fits(data) || op.Optional() && !s.state.Changes(data) {
		return
	}
	s.state.Apply(data)
	if s.place(id); op.Optional() {
		next.spending = s.dead.spend(next.spending, id)
	} else {
		next.updates = next.updates.Plus(fingerprintOf(id))
	}
	next.placed, next.choices, next.presumed = int32(len(s.order)), int32(len(s.choices)), int32(len(s.presumed))
	next.lastCall, next.enteredAt = max(next.lastCall, op.Start), s.steps
	s.frames = append(s.frames, next)
	s.expand()

	if top := s.top(); s.isKnownDead(top) {
		s.pop()
	} else if int(top.urgentAt) < len(s.byEnd) {
		s.testPresumed()
	}
}

// expand places the top frame's reads, and lists its choices.
func (s *silentSearch) expand() {
	top, ring, looked := s.top(), problem.ID(len(s.Ops)), 0
	for id := s.links[ring].after; id != ring && s.Ops[id].Start < s.deadline(top); id, looked = s.links[id].after, looked+1 {
		op, data, l := &s.Ops[id], s.Data(id), &s.links[id]
		switch {
		case l.writes || op.Optional():
			s.choices = append(s.choices, id)
		case !s.state.Fits(data):
		case op.Updates() && s.state.Changes(data):
			l.writes, s.choices = true, append(s.choices, id)
		default:
			if s.place(id); op.Updates() {
				s.presumed = append(s.presumed, id)
			}
			top.reads = top.reads.Plus(fingerprintOf(id))
		}
	}
	s.deadline(top)
	s.budget.Spend(looked / 8)
	slices.SortFunc(s.choices[top.choices:], func(a, b problem.ID) int { return cmp.Or(cmp.Compare(s.Ops[a].End, s.Ops[b].End), int(a-b)) })
	top.tried, s.furthest = top.choices, max(s.furthest, top.urgentAt)
}

func (s *silentSearch) identity(top *silentFrame) model.Fingerprint {
	return top.updates.Plus(top.reads).Plus(s.state.Fingerprint(top.updates))
}

// isKnownDead does not look up a state that has no choice left.
func (s *silentSearch) isKnownDead(top *silentFrame) bool {
	if s.dead.used == 0 || int(top.choices) == len(s.choices) {
		return false
	}
	dead, _ := s.dead.has(s.identity(top), top.spending)
	return dead
}

// deadline returns the first end among the operations that are not placed.
func (s *silentSearch) deadline(top *silentFrame) int32 {
	for ; int(top.urgentAt) < len(s.byEnd); top.urgentAt++ {
		if id := s.byEnd[top.urgentAt]; !s.links[id].placed {
			return s.Ops[id].End
		}
	}
	return -1
}

// testPresumed tries, in the present state, the earlier frames' presumed reads that could come here.
func (s *silentSearch) testPresumed() {
	top := s.top()
	for _, id := range s.presumed[s.frames[len(s.frames)-2].presumed:top.presumed] {
		if s.Ops[id].End < top.lastCall {
			continue
		}
		if data := s.Data(id); s.state.Fits(data) && s.state.Changes(data) {
			s.retract(id)
			return
		}
		s.presumed = append(s.presumed, id)
	}
}

// retract goes back to the frame that took the operation for a read, and starts it anew.
func (s *silentSearch) retract(id problem.ID) {
	for !slices.Contains(s.order[s.top().placed:], id) {
		s.pop()
	}
	// What it inherited of the earlier frames' presumptions stands.
	top := s.top()
	inherited := slices.DeleteFunc(s.presumed[top.presumed:], func(other problem.ID) bool { return slices.Contains(s.order[top.placed:], other) })
	s.presumed, s.choices = s.presumed[:int(top.presumed)+len(inherited)], s.choices[:top.choices]
	s.unplaceFrom(top.placed)
	if top.urgentAt, top.reads = 0, (model.Fingerprint{}); len(s.frames) > 1 {
		below := &s.frames[len(s.frames)-2]
		top.urgentAt, top.reads = below.urgentAt, below.reads
	}
	s.links[id].writes = true
	s.expand()
}

func (s *silentSearch) pop() {
	top := *s.top()
	s.frames, s.choices, s.presumed = s.frames[:len(s.frames)-1], s.choices[:top.choices], s.presumed[:top.presumed]
	s.dead.refund(top.spending, s.top().spending)
	s.unplaceFrom(top.placed - 1)
	s.state.Undo()
}

func (s *silentSearch) place(id problem.ID) {
	l := &s.links[id]
	s.links[l.before].after, s.links[l.after].before, l.placed = l.after, l.before, true
	s.order = append(s.order, id)
}

func (s *silentSearch) unplaceFrom(length int32) {
	for _, id := range slices.Backward(s.order[length:]) {
		l := &s.links[id]
		s.links[l.before].after, s.links[l.after].before, l.placed = id, id, false
	}
	s.order = s.order[:length]
}
