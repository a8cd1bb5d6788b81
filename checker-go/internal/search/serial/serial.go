// Package serial has the strategies that decide whether a register's or a
// mutex's operations have a total order.
//
// Some need no search (conflicts.go, zones.go, saturation.go). The search
// (search.go) is a depth-first walk over the operations that can be placed next.
// Under extra constraints (realtime.go, ondemand.go) it is fast but can only
// answer yes.
package serial

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// An instance is what one search works on.
type instance struct {
	*problem.Problem
	sources *problem.Sources
	// graph is nil when the order must follow real time and nothing else.
	graph  *graph.Graph
	timing timing
	effort limit.Effort
	budget *limit.Budget
}

func newInstance(in *strategy.Input, g *graph.Graph, t timing) instance {
	return instance{Problem: in.Problem, sources: in.Sources(), graph: g, timing: t, effort: in.Effort, budget: in.Budget}
}

// underLevel runs a search under the level's own constraints, and all that they force.
func underLevel(in *strategy.Input, run func(instance) problem.Outcome) problem.Outcome {
	if in.Level.Requires(level.RealTime) {
		return run(newInstance(in, nil, inRealTime))
	}
	forced := strategy.Shared(in, saturate)
	switch {
	case forced.outcome.Decided():
		return forced.outcome
	case in.Level.Requires(level.RealTimeWrites):
		return run(newInstance(in, forced.graph, inRealTime))
	default:
		return run(newInstance(in, forced.graph, anyTime))
	}
}

// DepthFirst is the complete search.
func DepthFirst(in *strategy.Input) problem.Outcome {
	return underLevel(in, func(p instance) problem.Outcome { return newSearch(p).run(whenUseful) })
}

// TimeoutsOnDemand searches with as few indeterminate updates as it can.
func TimeoutsOnDemand(in *strategy.Input) problem.Outcome {
	return underLevel(in, func(p instance) problem.Outcome { return newSearch(p).runOnDemand() })
}

// HasUsefulTimeouts is the condition that some reader has a choice of sources,
// of which one is indeterminate.
func HasUsefulTimeouts(in *strategy.Input) bool {
	if len(in.ByEnd()) == len(in.Ops) {
		return false
	}
	sources, wanted := in.Sources(), make([]bool, in.Symbols)
	for id := range in.Ops {
		wanted[in.Ops[id].Wants] = in.Ops[id].Reads()
	}
	for id := range in.Ops {
		if op := &in.Ops[id]; !sources.Needed[id] && (wanted[op.Value] || wanted[op.Tagged]) {
			return true
		}
	}
	return false
}
