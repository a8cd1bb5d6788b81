package explain

import (
	"context"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// Extract returns a small history that violates the level as the counterexample
// says. On a register that is its operations. The result of another type may come
// of any update, so it is the first of ever larger parts on which the proof replays.
func Extract(h *history.History, semantics verdict.Semantics, l level.Level, c *verdict.Counterexample) *history.History {
	listed := map[int64]bool{}
	for _, op := range c.Ops {
		listed[op.Index] = true
	}
	part := func(also func(*history.Op) bool) *history.History {
		var indexes []int64
		for i := range h.Ops {
			if op := &h.Ops[i]; listed[op.Index] || also(op) {
				indexes = append(indexes, op.Index)
			}
		}
		return h.Subset(indexes)
	}
	alone := part(func(*history.Op) bool { return false })
	dataType, err := model.Of(h, semantics.Model)
	if err != nil || dataType.Overwrites {
		return alone
	}
	replays := func(part *history.History) bool {
		p, err := problem.CompileAs(part, semantics, dataType)
		if err != nil {
			return false
		}
		complete, _ := refute.Check(context.Background(), p, l, c)
		return complete
	}
	if dataType != model.Counter && dataType != model.String && !dataType.SerialOnly && replays(asListed(alone, c)) {
		return alone
	}
	var lastEnd int32
	for i := range h.Ops {
		if op := &h.Ops[i]; listed[op.Index] {
			lastEnd = max(lastEnd, op.End)
		}
	}
	// Under real time, what began later has no bearing.
	near := func(op *history.Op) bool {
		return slices.Contains(alone.Keys, h.Keys[op.Key]) && (op.Start < lastEnd || !l.Requires(level.RealTime))
	}
	for _, also := range []func(*history.Op) bool{
		func(op *history.Op) bool { return op.Kind.Updates() && near(op) },
		func(op *history.Op) bool { return op.Kind.Updates() },
		near,
	} {
		if larger := part(also); replays(larger) {
			return larger
		}
	}
	return h
}

// asListed cuts the reads of a part down to the elements that the counterexample lists.
func asListed(part *history.History, c *verdict.Counterexample) *history.History {
	for i, op := range c.Ops {
		if value, err := part.Values.Parse(op.Value); op.Omitted > 0 && err == nil && part.Ops[i].Kind == history.Read {
			part.Ops[i].Read = value
		}
	}
	return part
}
