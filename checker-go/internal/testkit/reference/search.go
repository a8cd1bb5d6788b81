package reference

import (
	"encoding/binary"
	"slices"
	"strconv"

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
	if !o.bySource && l.Convergence == level.Convergent {
		// This spares trying every arbitration order where no order at all would do.
		free := m.newOrdering(l)
		if free.level.Convergence = level.NonConvergent; free.search(free.usefulPasts) == verdict.Violated {
			return verdict.Violated
		}
	}
	for i := range o.needed.members() {
		// Such a reader can only have an empty frontier, whatever the rest do.
		if r := o.results[i]; o.bySource && IsReader(o.Ops[i]) && len(r.Sources) == 0 && (!r.Initial || o.required[i]&o.updates[i] != 0) {
			return verdict.Violated
		}
	}
	return o.search(o.usefulPasts)
}

func (o *ordering) search(pasts func(i int) []set) verdict.Validity {
	seen := map[string]bool{}
	isNew := func() bool {
		summary := o.summary()
		if seen[summary] || len(seen) == patience {
			return false
		}
		seen[summary] = true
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
		for o.chosen[i] = range o.choices(i) {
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
	}
	return false
}

// usefulPasts rests on two facts. A result depends only on edges from an
// update to an operation of its key, so no other edge is worth adding to the
// required ones. And a past that is larger than an allowed one gains nothing,
// since a later reader can add the rest for itself, unless it lets an update
// hide another from a reader that resolves by value.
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

// summary holds all that bears on how the ordering can go on.
func (o *ordering) summary() string {
	summary := binary.AppendUvarint(nil, uint64(o.placed))
	if o.level.Convergence == level.Serial {
		// Only each key's latest update matters, or the state that it left.
		for i := range o.placed.members() {
			applied := o.placed & o.updates[i]
			if o.bySource && applied.has(i) && !behind(o.past, applied).has(i) {
				summary = append(summary, byte(i))
			} else if isFirst := applied&-applied == only(i); !o.bySource && isFirst {
				summary = strconv.AppendQuote(summary, o.replay(applied))
			}
		}
		return string(summary)
	}
	for i := range o.placed.members() {
		summary = append(summary, byte(o.chosen[i]))
	}
	for _, past := range o.past {
		summary = binary.AppendUvarint(summary, uint64(past))
	}
	if o.level.Convergence == level.Convergent && o.semantics.Resolve == verdict.LastWriterWins {
		updates := slices.DeleteFunc(slices.Clone(o.sequence), func(i int) bool { return !IsUpdate(o.Ops[i]) })
		slices.SortStableFunc(updates, func(a, b int) int { return int(o.Ops[a].Key - o.Ops[b].Key) })
		for _, i := range updates {
			summary = append(summary, byte(i))
		}
	}
	return string(summary)
}
