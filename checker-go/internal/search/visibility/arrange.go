package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// An arrangement is a search for an order of some updates that extends the
// ordering, and in which each of some readers' views replays to its result.
type arrangement struct {
	*search
	updates, readers []problem.ID
	states           []model.State
	// unreplayed counts what is left of each reader's view.
	unreplayed []int
	sequence   []problem.ID
	// waiting counts each update's predecessors that are not in sequence, or is -1 once it is.
	waiting []int
	dead    map[model.Fingerprint]bool
}

// arrange also fails when the budget is spent.
func (s *search) arrange(updates []problem.ID, readers ...problem.ID) ([]problem.ID, bool) {
	if !s.Budget.Spend(len(updates) * (len(updates) + len(readers)) / 8) {
		return nil, false
	}
	updates = slices.Clone(updates)
	slices.SortFunc(updates, func(a, b problem.ID) int { return int(s.place[a] - s.place[b]) })
	a := &arrangement{
		search: s, updates: updates, readers: readers, unreplayed: make([]int, len(readers)),
		waiting: make([]int, len(updates)), dead: map[model.Fingerprint]bool{},
	}
	for i, update := range updates {
		a.release(i, update, +1)
	}
	for i, reader := range readers {
		a.states = append(a.states, s.NewState())
		if a.unreplayed[i] = len(s.view(reader, empty)); a.unreplayed[i] == 0 && !a.states[i].Fits(s.data(reader)) {
			return nil, false
		}
	}
	fits := a.extend(model.Fingerprint{})
	return a.sequence, fits
}

// extend is given the fingerprint of the set of updates in sequence.
func (a *arrangement) extend(placed model.Fingerprint) bool {
	if len(a.sequence) == len(a.updates) {
		return true
	}
	whole := placed
	for i, state := range a.states {
		if a.unreplayed[i] > 0 {
			own := state.Fingerprint(placed)
			whole = whole.Then(own[0]).Then(own[1])
		}
	}
	if a.dead[whole] {
		return false
	}
	for i, update := range a.updates {
		if a.waiting[i] != 0 || !a.Budget.Spend(1+(len(a.updates)+len(a.readers))/8) {
			continue
		}
		a.waiting[i], a.sequence = -1, append(a.sequence, update)
		a.release(i, update, -1)
		if a.apply(update) && a.extend(placed.Plus(model.Fingerprint{}.Then(uint64(update)))) {
			return true
		}
		a.undo(update)
		a.release(i, update, +1)
		a.waiting[i], a.sequence = 0, a.sequence[:len(a.sequence)-1]
	}
	a.dead[whole] = true
	return false
}

// release changes the counts of those that wait for an update, which is at a place of updates.
func (a *arrangement) release(at int, update problem.ID, change int) {
	for i := at + 1; i < len(a.updates); i++ {
		if a.sees(a.updates[i], update) {
			a.waiting[i] += change
		}
	}
}

func (a *arrangement) replays(reader, update problem.ID) bool {
	return reader != update && a.Ops[reader].Key == a.Ops[update].Key && a.sees(reader, update)
}

// apply reports whether each view that the update completes fits its reader.
func (a *arrangement) apply(update problem.ID) bool {
	fits := true
	for i, reader := range a.readers {
		if a.replays(reader, update) {
			a.states[i].Apply(a.data(update))
			a.unreplayed[i]--
			fits = fits && (a.unreplayed[i] > 0 || a.states[i].Fits(a.data(reader)))
		}
	}
	return fits
}

func (a *arrangement) undo(update problem.ID) {
	for i, reader := range a.readers {
		if a.replays(reader, update) {
			a.states[i].Undo()
			a.unreplayed[i]++
		}
	}
}
