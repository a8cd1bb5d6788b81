// Package partial has the strategies that decide whether a register's or a
// mutex's operations have a partial order, as the cpo and npo levels ask.
//
// Once each reader has a source, the least ordering that holds the required and
// the reads-from edges is the best one, since more edges only hide more sources.
// So known sources need one pass (known.go), and repeated values a search over
// sources (chooser.go). The siblings and max resolutions are the exception: there
// an edge that hides an update can help (hide.go).
package partial

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

type instance struct {
	*problem.Problem
	required *graph.Graph
	sources  *problem.Sources
	effort   limit.Effort
	budget   *limit.Budget
	// arbitrated says that the last writer wins, and hides that a reader resolves
	// its whole frontier by value.
	arbitrated, hides bool
	// realTimePrime says that nothing may be before an operation that ended before it began.
	realTimePrime bool
}

func newInstance(in *strategy.Input) *instance {
	p, l := in.Problem, in.Level
	return &instance{
		Problem: p, required: in.Required(), sources: in.Sources(), effort: in.Effort, budget: in.Budget,
		arbitrated:    Converges(in) && p.Semantics.Resolve == verdict.LastWriterWins,
		hides:         Converges(in) && p.Semantics.Resolve != verdict.LastWriterWins,
		realTimePrime: l.Relationship.Has(level.RealTimePrime),
	}
}

// lastBegun tracks, for rt-prime, the last operation to begin among each node's ancestors.
type lastBegun []problem.ID

// enter returns an ancestor of the node that began after the node ended, if there is one.
func (last lastBegun) enter(p *problem.Problem, node graph.Node, predecessors []graph.Node) (problem.ID, bool) {
	last[node] = 0
	for _, before := range predecessors {
		last[node] = max(last[node], last[before])
	}
	if int(node) >= len(p.Ops) {
		return 0, false
	}
	last[node] = max(last[node], node)
	return last[node], p.Ops[last[node]].Start > p.Ops[node].End
}
