// Package explain turns "no ordering exists" into evidence. It cuts out a few
// operations that fail by themselves (shrink.go), derives a proof on them
// (prover.go), names the anomaly (anomaly.go), and only then writes prose
// (prose.go).
package explain

import (
	"context"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Violation is what an engine knows when it has refuted a level.
type Violation struct {
	// Level is the one to explain. It is, or implies, the one Refuted.
	Level, Refuted level.Level
	// Part violates it, probably near the Suspects.
	Part     *problem.Problem
	Suspects []problem.ID
	// Round is the effort that the refutation took.
	Round int
}

// A step is a verdict.Step in terms of IDs.
type step struct {
	because            verdict.Because
	before, after, via problem.ID
	cases              *[]candidate
}

// A finding is what is wrong with a cut of the history.
type finding struct {
	*problem.Problem
	level      level.Level
	culprit    problem.ID
	proof      argument
	candidates []candidate
	// failed is the update, if any, that wrote the culprit's value and failed.
	failed *history.Op
	// proofsLeft bounds the work on proofs by cases.
	proofsLeft int
}

type candidate struct {
	source problem.ID
	proof  argument
	alike  []int64
}

// Counterexample explains a violation. If ctx ends, it explains the smallest
// part found by then.
func Counterexample(ctx context.Context, v Violation, memory func() uint64) *verdict.Counterexample {
	if !v.Part.Type.Overwrites {
		return replayedCounterexample(ctx, v, memory)
	}
	s := newShrinker(v, limit.Effort{Context: ctx, Memory: memory})
	if !s.isolate() && ctx.Err() != nil {
		return Unshrunk(v)
	}
	minimal := s.shrink()
	if v.Level.Name != v.Refuted.Name {
		s.level = v.Level
		minimal = s.shrink()
	}
	f := find(s.cut, v.Level, s.suspect())
	if widened := s.widen(f); widened != nil {
		f, minimal = widened, false
	}
	c := f.counterexample(v.Part)
	c.Minimal = minimal
	return c
}

// Unshrunk says only where the search failed.
func Unshrunk(v Violation) *verdict.Counterexample {
	const most = 16
	suspects := slices.Compact(slices.Sorted(slices.Values(v.Suspects)))
	if len(suspects) == 0 {
		suspects = []problem.ID{problem.ID(len(v.Part.Ops) - 1)}
	}
	suspects = suspects[max(0, len(suspects)-most):]
	f := &finding{Problem: v.Part, level: v.Level, culprit: suspects[len(suspects)-1]}
	f.proof = exhausted(f.culprit)
	c := &verdict.Counterexample{Anomaly: verdict.Cycle, Unshrunk: true, Culprit: f.Index(f.culprit), Proof: f.steps(f.proof)}
	for _, id := range suspects {
		c.Ops = append(c.Ops, describeOp(f.History, f.Origin(&f.Ops[id]), f.Ops[id].Final))
	}
	c.Summary = "No ordering has a place for " + f.name(f.culprit) + ". The check was stopped before it had cut out a part " +
		"that fails by itself, so these operations only show where the search failed; raise --timeout to get one."
	c.Explanation = c.Summary
	return c
}

func exhausted(reader problem.ID) argument {
	return argument{}.then(verdict.Exhausted, problem.Initial, reader, problem.Initial)
}

// counterexample renders a finding on a cut of the part.
func (f *finding) counterexample(part *problem.Problem) *verdict.Counterexample {
	f.failed = f.failedSource()
	c := &verdict.Counterexample{Anomaly: f.anomaly(part), Culprit: f.Index(f.culprit), Proof: f.steps(f.proof)}
	c.Ops = make([]verdict.Op, 0, len(f.Ops))
	for id := range f.Ops {
		c.Ops = append(c.Ops, describeOp(f.History, f.Origin(&f.Ops[id]), f.Ops[id].Final))
	}
	if f.failed != nil {
		at := slices.IndexFunc(f.Ops, func(op problem.Op) bool { return op.Start > f.failed.Start })
		if at < 0 {
			at = len(f.Ops)
		}
		c.Ops = slices.Insert(c.Ops, at, describeOp(f.History, f.failed, false))
	}
	c.Candidates = f.cases(f.candidates)
	c.Summary = f.summary(c.Anomaly)
	c.Explanation = f.explanation(c)
	return c
}

// failedSource returns the failed update nearest to a culprit that has no source.
func (f *finding) failedSource() (nearest *history.Op) {
	if len(f.proof) == 0 || f.proof[len(f.proof)-1].because != verdict.NoSource {
		return nil
	}
	reader := f.Origin(&f.Ops[f.culprit])
	missing := f.missingValue(f.culprit)
	for i := range f.History.Ops {
		op := &f.History.Ops[i]
		if op.Outcome == history.Failed && op.Kind != history.Read && op.Key == reader.Key && op.Wrote == missing &&
			(nearest == nil || op.Start < reader.End) && (f.Semantics.IgnoreTags || sameTag(op.WroteTag, reader.ReadTag)) {
			nearest = op
		}
	}
	return nearest
}

func sameTag(a, b history.Value) bool { return a == b || a == history.Nil || b == history.Nil }

// missingValue returns the reader's value or, of several, one that has no source.
func (f *finding) missingValue(reader problem.ID) history.Value {
	origin := f.Origin(&f.Ops[reader])
	members := f.Returned(origin)
	for i, symbol := range f.Wanted(reader) {
		if len(members) > 0 && f.OnlySource(reader, symbol) == problem.Impossible {
			return members[i]
		}
	}
	return origin.Read
}

func describeOp(h *history.History, op *history.Op, final bool) verdict.Op {
	described := verdict.Op{
		Index: op.Index, Process: h.Values.EDN(h.Processes[op.Process]),
		F: h.F(op), Type: op.Outcome.String(), Missed: op.Missed, Final: final,
	}
	if h.Keyed {
		described.Key = h.Values.EDN(h.Keys[op.Key])
	}
	switch op.Kind {
	case history.Read, history.Dequeue:
		described.Value = h.Values.EDN(op.Read)
	case history.Acquire, history.Release:
		described.Value = "nil"
	case history.CAS:
		described.Value = "[" + h.Values.EDN(op.Read) + " " + h.Values.EDN(op.Wrote) + "]"
	case history.Step:
		described.Value = "[" + h.Values.EDN(op.Wrote) + " " + h.Values.EDN(op.Read) + "]"
	default:
		described.Value = h.Values.EDN(op.Wrote)
	}
	return described
}
