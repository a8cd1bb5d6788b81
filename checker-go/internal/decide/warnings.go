package decide

import (
	"context"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/hint"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// warnings say what a user could misread in the verdict, or may have forgotten to pass.
func (c *check) warnings(ctx context.Context, v *verdict.Verdict) ([]string, error) {
	warnings := append(slices.Clone(c.problem.History.Warnings), c.assumedModel(), c.repeatedElements(), c.vacuity(v))
	if ops := len(c.problem.Ops); c.equivalent(linearizable).valid != verdict.Holds {
		more, err := limit.Run(ctx, c.Memory, ops, compileBytes*uint64(ops), func(ctx context.Context) ([]string, error) {
			effort := limit.Effort{Context: ctx, Memory: c.Memory}
			return append([]string{c.futureReads(v, effort)}, c.hints(v, effort)...), nil
		})
		if warnings = append(warnings, more...); err != nil && !isLimit(err) {
			return nil, err
		}
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" }), nil
}

func (c *check) assumedModel() string {
	if !c.detected || c.Type != model.UnorderedQueue {
		return ""
	}
	return "The operations do not say whether the queue keeps its order, so it was checked as an unordered-queue. " +
		"If it is first in, first out, check with: --model queue"
}

func (c *check) repeatedElements() string {
	if c.Type != model.Set {
		return ""
	}
	for id := range problem.ID(len(c.problem.Ops)) {
		if c.problem.Data(id).Repeats {
			return fmt.Sprintf("Operation #%d listed an element more than once. In a set it counts once.", c.problem.Index(id))
		}
	}
	return ""
}

func (c *check) vacuity(v *verdict.Verdict) string {
	ops := c.problem.Ops
	if !slices.ContainsFunc(ops, func(op problem.Op) bool { return op.Reads() && !op.Optional() }) {
		return "No operation with a result was acknowledged, so nothing could violate any level."
	}
	holdsUntested := func(l level.Level) bool {
		return l.Convergence == level.Convergent && l.Relationship == level.None && v.Level(l.Name).Valid == verdict.Holds
	}
	at := slices.IndexFunc(c.Levels, holdsUntested)
	if at < 0 || slices.ContainsFunc(ops, func(op problem.Op) bool { return op.Final }) {
		return ""
	}
	switch name := c.Levels[at].Name; {
	case c.Type == model.Register:
		return "The history has no final reads, so " + name + " asks no more than weak: that every value read was written. " +
			"Invoke reads with :final? true once the store has settled, or pass --settle."
	case slices.Contains(c.Type.Kinds, history.Dequeue):
		return "The history has no drain, so " + name + " cannot tell that an element was lost. Drain the queue once the store has settled."
	case slices.Contains(c.Type.Kinds, history.Read):
		return "The history has no final reads, so " + name + " cannot tell that an update was lost. " +
			"Invoke reads with :final? true once the store has settled, or pass --settle."
	default:
		return "A " + c.Type.Name + " has no final reads, so " + name + " says little about it."
	}
}

// hints are about the required level or, if that is not violated, the strongest that is.
func (c *check) hints(v *verdict.Verdict, effort limit.Effort) (hints []string) {
	violation := func(e *entry) hint.Violation {
		shown := c.speaker(e)
		return hint.Violation{
			Problem: c.problem, Level: e.Level, Shown: shown.Level, Counterexample: v.Level(shown.Name).Counterexample,
			NoLevelHolds: len(v.Strongest) == 0, Effort: effort,
		}
	}
	violated := func(e *entry) bool { return e.asked && e.valid == verdict.Violated }
	if e := c.find(func(e *entry) bool { return violated(e) && (e.Name == c.Required || v.Valid != verdict.Violated) }); e != nil {
		hints = hint.For(violation(e))
	}
	if e := c.equivalent(linearizable); violated(e) {
		task := search.NewTask(c.problem, linearizable)
		if e.settledBy == e {
			task = e.task
		}
		hints = append(hints, hint.NilReads(violation(e), task)...)
	}
	return hints
}
