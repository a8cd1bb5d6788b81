// Package reference decides levels by brute force, straight from their
// definitions. It is the oracle of the tests, so it shares no code with the
// engines, and of package level it uses only a level's two constraints.
package reference

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Model is a history under the options that change its meaning.
type Model struct {
	// Ops are the acknowledged operations and the indeterminate updates.
	Ops       []*history.Op
	values    *history.Values
	semantics verdict.Semantics
	initial   history.Value
}

// New panics if the initial value is not EDN.
func New(h *history.History, semantics verdict.Semantics) *Model {
	initial, err := h.Values.Parse(cmp.Or(semantics.Initial, "nil"))
	if err != nil {
		panic(err)
	}
	m := &Model{values: h.Values, semantics: semantics, initial: initial}
	for _, op := range h.Ops {
		ignored := op.Outcome == history.Indeterminate || semantics.IgnoreNilReads && op.Read == history.Nil
		if op.Outcome == history.Failed || op.Kind == history.Read && ignored {
			continue
		}
		if semantics.IgnoreTags {
			op.ReadTag, op.WroteTag = history.Nil, history.Nil
		}
		m.Ops = append(m.Ops, &op)
	}
	return m
}

// Initial returns the value that each key starts with.
func (m *Model) Initial() history.Value { return m.initial }

// Op returns the operation with that index, or nil if it is left out.
func (m *Model) Op(index int64) *history.Op {
	if i := m.place(index); i >= 0 {
		return m.Ops[i]
	}
	return nil
}

func (m *Model) place(index int64) int {
	return slices.IndexFunc(m.Ops, func(op *history.Op) bool { return op.Index == index })
}

// IsReader reports whether op is a read or a CAS.
func IsReader(op *history.Op) bool { return op.Kind != history.Write }

// IsUpdate reports whether op is a write or a CAS.
func IsUpdate(op *history.Op) bool { return op.Kind != history.Read }

// Updates reports whether u is an update of op's key.
func Updates(u, op *history.Op) bool { return IsUpdate(u) && u.Key == op.Key }

// EndsBefore is real time. An indeterminate operation never ends.
func EndsBefore(a, b *history.Op) bool { return a.Outcome == history.OK && a.End < b.Start }

// Requires reports whether the level's constraints put a before b.
func (m *Model) Requires(l level.Level, a, b *history.Op) bool {
	if !EndsBefore(a, b) {
		return false
	}
	has, session := l.Relationship.Has, a.Process == b.Process
	return has(level.RealTime) ||
		has(level.RealTimeWrites) && IsUpdate(b) ||
		has(level.ReadYourWrites) && session && IsUpdate(a) && IsReader(b) ||
		has(level.MonotonicWrites) && session && IsUpdate(a) && IsUpdate(b) ||
		has(level.MonotonicReads) && session && IsReader(a) && IsReader(b) ||
		has(level.WritesFollowReads) && session && IsReader(a) && IsUpdate(b) ||
		has(level.PerKey) && session && a.Key == b.Key ||
		has(level.Bounded) && Updates(a, b) && IsReader(b) && m.Due(a, b) ||
		l.Convergence != level.NonConvergent && Updates(a, b) && m.Final(b)
}

// Due reports whether an update that ended before the reader is past a bound.
func (m *Model) Due(update, reader *history.Op) bool {
	versions, writes := 0, 0
	for _, later := range m.Ops {
		if IsUpdate(later) && EndsBefore(update, later) && EndsBefore(later, reader) {
			if later.Key == update.Key {
				versions++
			}
			if later.Process == update.Process {
				writes++
			}
		}
	}
	s := m.semantics
	return s.StalenessTime != nil && reader.StartTime-update.EndTime > int64(*s.StalenessTime) ||
		s.StalenessVersions != nil && versions >= *s.StalenessVersions ||
		s.StalenessWrites != nil && writes >= *s.StalenessWrites
}

// Final reports whether op is a read of a store that had settled.
func (m *Model) Final(op *history.Op) bool {
	if op.Kind != history.Read {
		return false
	}
	var last *history.Op
	for _, u := range m.Ops {
		if Updates(u, op) && u.Outcome == history.OK && (last == nil || u.End > last.End) {
			last = u
		}
	}
	settle := m.semantics.Settle
	return op.Final || settle != nil && last != nil && op.StartTime-last.EndTime >= int64(*settle)
}
