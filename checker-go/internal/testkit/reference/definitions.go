// Package reference decides levels by brute force, straight from their
// definitions. It is the oracle of the tests, so it shares no code with the
// engines. Of package level it uses only a level's two constraints, and of
// package model only the name of a history's type.
package reference

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A Model is a history under the options that change its meaning.
type Model struct {
	// Ops are the acknowledged operations and the indeterminate updates.
	Ops       []*history.Op
	values    *history.Values
	semantics verdict.Semantics
	initial   history.Value

	// name is the data type's. Unless that is a register, each key begins at
	// start, and actions says what each operation may have been.
	name    string
	start   state
	actions [][]action
	letters map[history.Value]state
}

// New panics if the initial value is not EDN, or the history is of no built-in type.
func New(h *history.History, semantics verdict.Semantics) *Model {
	initial, err := h.Values.Parse(cmp.Or(semantics.Initial, "nil"))
	if err != nil {
		panic(err)
	}
	dataType, err := model.Of(h, semantics.Model)
	if err != nil {
		panic(err)
	}
	m := &Model{values: h.Values, semantics: semantics, initial: initial, name: dataType.Name, letters: map[history.Value]state{}}
	for _, op := range h.Ops {
		ignored := op.Outcome == history.Indeterminate || m.isRegister() && semantics.IgnoreNilReads && op.Read == history.Nil
		if op.Outcome == history.Failed || op.Kind == history.Read && ignored {
			continue
		}
		if semantics.IgnoreTags {
			op.ReadTag, op.WroteTag = history.Nil, history.Nil
		}
		m.Ops = append(m.Ops, &op)
	}
	if !m.isRegister() {
		m.start = m.stateOf(initial)
		for _, op := range m.Ops {
			m.actions = append(m.actions, m.actionsOf(op))
		}
	}
	if m.name == "mutex" {
		m.initial = map[state]history.Value{"false": history.Nil, "true": history.Held}[m.start]
	}
	return m
}

func (m *Model) isRegister() bool { return m.name == "register" }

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

// IsReader reports whether op has a result to explain.
func IsReader(op *history.Op) bool {
	return slices.Contains([]history.Kind{history.Read, history.CAS, history.Dequeue, history.Acquire, history.Release, history.Step}, op.Kind)
}

// IsUpdate reports whether op has an effect.
func IsUpdate(op *history.Op) bool {
	foundNothing := op.Kind == history.Dequeue && op.Outcome == history.OK && op.Read == history.Nil
	return op.Kind != history.Read && !foundNothing
}

// Updates reports whether u is an update of op's key.
func Updates(u, op *history.Op) bool { return IsUpdate(u) && u.Key == op.Key }

// EndsBefore is real time. An indeterminate operation never ends, and the
// dequeues of a drain take place in turn.
func EndsBefore(a, b *history.Op) bool {
	inTurn := a.Drained && a.Start == b.Start && !a.Final && (b.Final || a.Index < b.Index)
	return a.Outcome == history.OK && (a.End < b.Start || inTurn)
}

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
	if IsUpdate(op) {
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
