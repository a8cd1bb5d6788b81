// Package hint looks for the mistake in a test harness, or the forgotten flag,
// that would explain a violation. A flag is offered only after checking the
// history again with it.
//
// A hint that offers flags ends with "check with:" and the flags, quoted for a shell.
package hint

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A Violation is the answer that hints are about.
type Violation struct {
	*problem.Problem
	// Level is the violated level that the user cares for most.
	Level level.Level
	// Shown is the level of the Counterexample: Level, or one that it implies.
	Shown          level.Level
	Counterexample *verdict.Counterexample
	// NoLevelHolds says that a result may be one that no update can explain.
	NoLevelHolds bool
	Effort       limit.Effort

	// readers are the counterexample's acknowledged readers, the culprit first.
	readers []*history.Op
}

// For returns the hints that apply.
func For(v Violation) []string {
	if v.Type.SerialOnly {
		return nil
	}
	v.readers = readersOf(v.History, v.Counterexample)
	// Each of these excludes the next: a read of "4" after a write of 4 is no initial value.
	for _, find := range []func() []string{v.otherType, v.collections, v.failedUpdate, v.initialValue} {
		if hints := find(); hints != nil {
			return hints
		}
	}
	return nil
}

func readersOf(h *history.History, c *verdict.Counterexample) (readers []*history.Op) {
	const most = 16
	for i := range h.Ops {
		op := &h.Ops[i]
		if op.Outcome != history.OK || !op.Kind.Reads() {
			continue
		}
		if op.Index == c.Culprit {
			readers = slices.Insert(readers, 0, op)
		} else if len(readers) < most && slices.ContainsFunc(c.Ops[:min(len(c.Ops), 4*most)], func(in verdict.Op) bool { return in.Index == op.Index }) {
			readers = append(readers, op)
		}
	}
	return readers
}

// holds checks a history again, with the effort that a hint is worth.
func (v *Violation) holds(h *history.History, semantics verdict.Semantics, dataType *model.Type, l level.Level) bool {
	p, err := problem.CompileAs(h, semantics, cmp.Or(dataType, v.Type))
	return err == nil && settle(search.NewTask(p, l), v.Effort) == verdict.Holds
}

func settle(task *search.Task, effort limit.Effort) (answer verdict.Validity) {
	const rounds = 3
	for effort.Round = 0; effort.Round < rounds && answer == verdict.Unknown; effort.Round++ {
		answer = task.Refute(effort).Valid
	}
	return answer
}

// edited returns a copy of the history with each operation edited.
func (v *Violation) edited(edit func(*history.Op)) *history.History {
	h := *v.History
	h.Ops = slices.Clone(h.Ops)
	for i := range h.Ops {
		edit(&h.Ops[i])
	}
	return &h
}

// returned lists the values, each the argument of some update, that a result is made of.
func (v *Violation) returned(reader *history.Op) []history.Value {
	if reader.Kind == history.Read && !v.Type.Overwrites {
		decoded, _ := v.Type.Decode(v.History, reader)
		return decoded.Elements
	}
	if members := v.Returned(reader); members != nil {
		return members
	}
	if reader.Read == history.Nil {
		return nil
	}
	return []history.Value{reader.Read}
}

// written gives, for each argument of a key's updates that may have taken effect, the first such update.
func (v *Violation) written(key int32) map[history.Value]*history.Op {
	first := map[history.Value]*history.Op{}
	for i := range v.History.Ops {
		if op := &v.History.Ops[i]; op.Key == key && op.Kind.Updates() && op.Outcome != history.Failed && first[op.Wrote] == nil {
			first[op.Wrote] = op
		}
	}
	return first
}

func (v *Violation) excerpt(value history.Value) string {
	return syntax.Excerpt([]byte(v.History.Values.EDN(value)))
}
