package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// IsFirstInFirstOut is the condition for Saturate.
func IsFirstInFirstOut(in *strategy.Input) bool { return in.Type == model.Queue }

// Saturate orders dequeues as their enqueues are, and the reverse, along paths that
// hold earlier such edges. Each pass at least triples the graph, so the budget allows
// only a few. If they close no cycle, it looks for an order that has them.
func Saturate(in *strategy.Input) problem.Outcome {
	pl := *planOf(in)
	pl.graph = pl.graph.Clone()
	ids, pairs := make([]problem.ID, len(pl.Ops)), make([][]problem.Edge, pl.Keys())
	for id := range problem.ID(len(ids)) {
		if ids[id] = id; pl.itemOf(id) != nil && pl.itemOf(id).isPair() {
			pairs[pl.Ops[id].Key] = append(pairs[pl.Ops[id].Key], problem.Edge{From: id, To: pl.itemOf(id).dequeues[0]})
		}
	}
	cost := func() int { return (pl.graph.Nodes + len(pl.graph.Edges)) * (1 + 2*pl.Keys()) }
	for pass := 0; !pl.refuted() && pass < 2+in.Effort.Round && int64(cost()) < min(in.Effort.Scale(2_000_000), int64(in.Effort.Memory()/256), 1<<28); pass++ {
		whole := pl.graph.Clone()
		for key := range pairs {
			(&oneQueue{&pl, int32(key), ids, whole, pairs[key]}).forceFirstInFirstOut()
		}
		pl.sort()
	}
	if pl.refuted() {
		return problem.Violated(pl.suspects...)
	}
	if outcome := pl.find(in); outcome.Valid == verdict.Holds {
		return outcome
	}
	return problem.Undecided()
}
