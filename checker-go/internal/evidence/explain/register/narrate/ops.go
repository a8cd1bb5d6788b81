package narrate

import (
	"cmp"
	"maps"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// MaxOps bounds what a counterexample lists besides the operations that its proof names.
const MaxOps = 1000

type opSet map[problem.ID]bool

// operations returns those that a proof names, and those that it takes for them
// to fail by themselves for the same reason.
func (n *narrator) operations(proof []verdict.Step) []verdict.Op {
	set, failed := opSet{}, map[*history.Op]bool{}
	n.gather(proof, set, failed)
	delete(set, problem.Initial)
	n.addKnownSources(set)
	return n.describe(set, failed)
}

// known returns the culprit, and those of the listed operations that can have a place in an ordering.
func (n *narrator) known(listed []verdict.Op, culprit int64) opSet {
	set := opSet{n.id(culprit): true}
	for _, op := range listed {
		if id, known := n.names.ID(op.Index); known && id != problem.Initial {
			set[id] = true
		}
	}
	return set
}

func (n *narrator) describe(set opSet, failed map[*history.Op]bool) []verdict.Op {
	var ops []verdict.Op
	origins, finals := slices.Collect(maps.Keys(failed)), map[*history.Op]bool{}
	for id := range set {
		origin := n.Origin(&n.Ops[id])
		origins, finals[origin] = append(origins, origin), n.Ops[id].Final
	}
	slices.SortFunc(origins, func(a, b *history.Op) int { return cmp.Compare(a.Start, b.Start) })
	for _, origin := range origins {
		ops = append(ops, Describe(n.History, origin, finals[origin]))
	}
	return ops
}

func (n *narrator) gather(proof []verdict.Step, set opSet, failed map[*history.Op]bool) {
	for _, s := range proof {
		set[n.id(s.Before)], set[n.id(s.After)] = true, true
		switch s.Because {
		case verdict.NoSource:
			if s.Via != verdict.Initial {
				failed[n.nearestFailedSource(s.After)] = true
			}
		case verdict.Due:
			set.addWithinBound(n.madeDue(n.id(s.Before), n.id(s.After)))
		case verdict.TooFewSources:
			set.addWithinBound(n.counted(s.Group))
		default:
			set[n.id(s.Via)] = true
		}
		for _, c := range s.Cases {
			set[n.id(c.Source)] = true
			n.gather(c.Proof, set, failed)
		}
	}
}

func (set opSet) addWithinBound(ids []problem.ID) {
	for i := 0; i < len(ids) && len(ids) <= MaxOps; i++ {
		set[ids[i]] = true
	}
}

// counted returns the readers of a counting argument, the updates that keep them
// apart, and their sources. Of a long one it returns the last few readers.
func (n *narrator) counted(group []int64) []problem.ID {
	const shown = 16
	readers, sources := n.supply(group)
	if 3*len(readers)+len(sources) > MaxOps {
		readers, sources = readers[max(0, len(readers)-shown):], nil
	}
	ids, rules, replacing := slices.Clone(readers), n.level.Rules(), n.allReplace(readers)
	for i := 1; i < len(readers) && !replacing; i++ {
		ids = append(ids, refute.Separator(n.Problem, rules, readers[i-1], readers[i]))
	}
	// Without the updates that hide it, the initial value would be one source more.
	first := &n.Ops[readers[0]]
	if !replacing || n.Initials[first.Key].Serves(first.Wants) && !slices.Contains(sources, verdict.Initial) {
		for _, reader := range readers {
			ids = append(ids, n.LatestUpdateBefore(rules, reader))
		}
	}
	for _, source := range sources {
		ids = append(ids, n.id(source))
	}
	return ids
}

// madeDue returns the later updates that put one past a staleness bound for a
// reader, or none if time alone did.
func (n *narrator) madeDue(update, reader problem.ID) []problem.ID {
	u, r, bounds := &n.Ops[update], &n.Ops[reader], n.Semantics
	if bounds.StalenessTime != nil && n.Origin(r).StartTime-n.Origin(u).EndTime > bounds.StalenessTime.Nanoseconds() {
		return nil
	}
	var ofKey, ofProcess []problem.ID
	for id := update + 1; id < reader; id++ {
		later := &n.Ops[id]
		if !later.Updates() || later.Start < u.End || later.End > r.Start {
			continue
		}
		if later.Key == u.Key {
			ofKey = append(ofKey, id)
		}
		if later.Process == u.Process {
			ofProcess = append(ofProcess, id)
		}
	}
	if count := bounds.StalenessVersions; count != nil && len(ofKey) >= *count {
		return ofKey[:*count]
	}
	if count := bounds.StalenessWrites; count != nil && len(ofProcess) >= *count {
		return ofProcess[:*count]
	}
	return nil
}

// addKnownSources adds each reader's source, and those of the sources, if no
// reader among them has a choice.
func (n *narrator) addKnownSources(set opSet) {
	closed, queue := maps.Clone(set), slices.Collect(maps.Keys(set))
	for i := 0; i < len(queue); i++ {
		for _, symbol := range n.Wanted(queue[i]) {
			source := n.OnlySource(queue[i], symbol)
			if source == problem.Ambiguous || len(closed) > len(set)+MaxOps {
				return
			}
			if source >= 0 && !closed[source] {
				closed[source], queue = true, append(queue, source)
			}
		}
	}
	maps.Copy(set, closed)
}

// Describe returns an operation as a counterexample lists it.
func Describe(h *history.History, op *history.Op, final bool) verdict.Op {
	described := verdict.Op{
		Index: op.Index, Process: h.Values.EDN(h.Processes[op.Process]),
		F: h.F(op), Type: op.Outcome.String(), Missed: op.Missed, Final: final,
	}
	if h.Keyed {
		described.Key = h.Values.EDN(h.Keys[op.Key])
	}
	switch op.Kind {
	case history.Read:
		described.Value = h.Values.EDN(op.Read)
	case history.Acquire, history.Release:
		described.Value = "nil"
	case history.CAS:
		described.Value = "[" + h.Values.EDN(op.Read) + " " + h.Values.EDN(op.Wrote) + "]"
	default:
		described.Value = h.Values.EDN(op.Wrote)
	}
	return described
}
