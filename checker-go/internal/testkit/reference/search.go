package reference

import (
	"encoding/binary"
	"slices"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// patience is how many partial orderings Decide looks at before it gives up.
const patience = 100_000

// Enumerate tries every ordering, with every arbitration order. It takes no
// shortcut, so it is good for about five operations.
func (m *Model) Enumerate(l level.Level) bool {
	o := m.newOrdering(l)
	return o.extend(func() bool { return true }, func(int) (pasts []set) {
		for past := range o.placed.subsets() {
			if past.covers(behind(o.past, past)) {
				pasts = append(pasts, past)
			}
		}
		return pasts
	})
}

// Decide gives Enumerate's answer for about a dozen operations, or else
// Unknown. It skips states that it has seen, and pasts that cannot help.
func (m *Model) Decide(l level.Level) verdict.Validity {
	o := m.newOrdering(l)
	for i := range o.needed.members() {
		// Such a reader can only have an empty frontier, whatever the rest do.
		if r := o.results[i]; IsReader(o.Ops[i]) && len(r.Sources) == 0 && (!r.Initial || o.required[i]&o.updates[i] != 0) {
			return verdict.Violated
		}
	}
	return o.search(o.usefulPasts)
}

func (o *ordering) search(pasts func(i int) []set) verdict.Validity {
	seen := map[string]bool{}
	isNew := func() bool {
		state := o.state()
		if seen[state] || len(seen) == patience {
			return false
		}
		seen[state] = true
		return true
	}
	switch {
	case o.extend(isNew, pasts):
		return verdict.Holds
	case len(seen) == patience:
		return verdict.Unknown
	default:
		return verdict.Violated
	}
}

// extend tries each operation next, with each of its pasts, until all that are
// needed are in. Indeterminate updates are thus tried both in and out.
func (o *ordering) extend(worthTrying func() bool, pasts func(i int) []set) bool {
	if o.placed.covers(o.needed) {
		return true
	}
	if !worthTrying() {
		return false
	}
	for i := range o.Ops {
		if o.placed.has(i) || !o.placed.covers(o.required[i]) {
			continue
		}
		for _, past := range pasts(i) {
			if !o.allows(i, past) {
				continue
			}
			o.push(i, past)
			if o.extend(worthTrying, pasts) {
				return true
			}
			o.pop()
		}
	}
	return false
}

// usefulPasts rests on two facts. A frontier depends only on edges from an
// update to an operation of its key, so no other edge is worth adding to the
// required ones. And a past that is larger than an allowed one gains nothing,
// unless it lets an update hide another from a reader that resolves by value.
func (o *ordering) usefulPasts(i int) []set {
	if o.level.Convergence == level.Serial {
		return []set{o.placed}
	}
	hides := IsUpdate(o.Ops[i]) && o.level.Convergence == level.Convergent && o.semantics.Resolve != verdict.LastWriterWins
	var pasts []set
	for chosen := range (o.placed & o.updates[i] &^ o.required[i]).subsets() {
		past := chosen | o.required[i]
		past |= behind(o.past, past)
		redundant := slices.Contains(pasts, past) || !hides && slices.ContainsFunc(pasts, past.covers)
		if !redundant && o.allows(i, past) {
			pasts = append(pasts, past)
		}
	}
	return pasts
}

// state holds all that bears on how the ordering can go on.
func (o *ordering) state() string {
	state := binary.AppendUvarint(nil, uint64(o.placed))
	if o.level.Convergence == level.Serial {
		// Only each key's latest update matters.
		for i := range o.placed.members() {
			if o.updates[i].has(i) && !behind(o.past, o.placed&o.updates[i]).has(i) {
				state = append(state, byte(i))
			}
		}
		return string(state)
	}
	for _, past := range o.past {
		state = binary.AppendUvarint(state, uint64(past))
	}
	if o.level.Convergence == level.Convergent && o.semantics.Resolve == verdict.LastWriterWins {
		updates := slices.DeleteFunc(slices.Clone(o.sequence), func(i int) bool { return !IsUpdate(o.Ops[i]) })
		slices.SortStableFunc(updates, func(a, b int) int { return int(o.Ops[a].Key - o.Ops[b].Key) })
		for _, i := range updates {
			state = append(state, byte(i))
		}
	}
	return string(state)
}
