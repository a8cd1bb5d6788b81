// Package search decides one level on one problem. It splits the problem into
// independent parts, runs the table of strategies (strategies.go) on each, and
// joins what they find.
//
// To add a strategy, write a function from a strategy.Input to an outcome, and
// give it a row. The conformance tests then run it alone against the reference,
// and scripts/bench --wins says what it is worth.
package search

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Task is the work on one level. It remembers the parts that are settled.
type Task struct {
	Level     level.Level
	Problem   *problem.Problem
	parts     *problem.Parts
	orderings []*problem.Ordering
	// resumed holds what the strategies have kept, for each part that is open.
	resumed []*strategy.Input
	// dropped, if set, says which reads to leave out of each part.
	dropped func(*problem.Op) bool
}

// A Result is an outcome. An ordering names operations as the task's problem does
// if that is a whole history. Suspects are IDs of Part, which alone violates the level.
type Result struct {
	problem.Outcome
	Part *problem.Problem
	// Round is the effort that it took.
	Round int
}

// NewTask prepares to decide a level.
func NewTask(p *problem.Problem, l level.Level) *Task { return &Task{Level: l, Problem: p} }

// Attempt works on the parts that are still open, in parallel.
func (t *Task) Attempt(effort limit.Effort) Result {
	result := t.Refute(effort)
	if result.Valid == verdict.Holds {
		result.Ordering = t.join()
	}
	return result
}

// Refute is Attempt without the ordering, so the problem may be a part of a history.
func (t *Task) Refute(effort limit.Effort) Result {
	if t.parts == nil {
		t.parts = split(t.Problem, t.Level)
		t.orderings = make([]*problem.Ordering, t.parts.Len())
	}
	if t.resumed == nil {
		t.resumed = make([]*strategy.Input, t.parts.Len())
	}
	results := make([]Result, t.parts.Len())
	// The first violated part is reported, however the workers happen to interleave.
	first := eachUntil(effort, t.parts.Len(), len(t.Problem.Ops), func(effort limit.Effort, i int) bool {
		if t.orderings[i] == nil {
			results[i] = t.attemptPart(i, effort)
			t.orderings[i] = results[i].Ordering
		}
		return results[i].Valid == verdict.Violated
	})
	if first < len(results) {
		return results[first]
	}
	if slices.Contains(t.orderings, nil) {
		return Result{}
	}
	// The credit goes to a part that was settled last.
	whole := Result{Outcome: problem.Holds(nil)}
	for i := range results {
		whole.By = cmp.Or(results[i].By, whole.By)
	}
	return whole
}

// WithoutReads returns a task that can only Refute, on the problem less some of
// its reads. Parts that hold with them hold without.
func (t *Task) WithoutReads(dropped func(*problem.Op) bool) *Task {
	lenient := *t
	lenient.dropped, lenient.orderings, lenient.resumed = dropped, slices.Clone(t.orderings), nil
	return &lenient
}

func (t *Task) part(i int) *problem.Problem {
	part := t.parts.Part(i)
	if t.dropped == nil {
		return part
	}
	kept := make([]problem.ID, 0, len(part.Ops))
	for id := range part.Ops {
		if !t.dropped(&part.Ops[id]) {
			kept = append(kept, problem.ID(id))
		}
	}
	if len(kept) == len(part.Ops) {
		return part
	}
	return part.Cut(kept)
}

func (t *Task) attemptPart(i int, effort limit.Effort) Result {
	in := t.resumed[i]
	if in == nil {
		in = &strategy.Input{Problem: t.part(i), Level: t.Level}
	}
	in.Effort, t.resumed[i] = effort, nil
	outcome := Strategies.Run(in, strategy.Every)
	if !outcome.Decided() {
		t.resumed[i] = in.NextRound()
		return Result{}
	}
	return Result{outcome, in.Problem, effort.Round}
}
