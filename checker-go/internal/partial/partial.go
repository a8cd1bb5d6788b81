// Package partial looks for a partial order: it decides the levels whose
// convergence constraint is cpo or npo.
//
// Once each reader has a source, the least ordering that holds the required and
// the reads-from edges is the best one, since more edges only hide more sources.
// So known sources need one pass (known.go), and repeated values a search over
// sources (chooser.go). The siblings and max resolutions are the exception: there
// an edge that hides an update can help (hide.go).
package partial

import (
	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

type problem struct {
	*model.Model
	level    level.Level
	required *graph.Graph
	sources  *model.Sources
	effort   limit.Effort
	// arbitrated says that the last writer wins, and hides that a reader resolves
	// its whole frontier by value.
	arbitrated, hides bool
	// realTimePrime says that nothing may be before an operation that ended before it began.
	realTimePrime bool
}

func newProblem(m *model.Model, l level.Level, effort limit.Effort) *problem {
	return &problem{
		Model: m, level: l, required: graph.Required(m, l.Rules()), sources: m.SourcesUnder(l), effort: effort,
		arbitrated:    l.Convergence == level.Convergent && m.Semantics.Resolve == verdict.LastWriterWins,
		hides:         l.Convergence == level.Convergent && m.Semantics.Resolve != verdict.LastWriterWins,
		realTimePrime: l.Relationship.Has(level.RealTimePrime),
	}
}

// Attempt tries to decide a level with the given effort.
func Attempt(m *model.Model, l level.Level, effort limit.Effort) model.Outcome {
	p := newProblem(m, l, effort)
	if outcome := p.withoutSearch(); outcome.Decided() {
		return outcome
	}
	return p.search()
}

// Refute tries only the proofs that need no search.
func Refute(m *model.Model, l level.Level, effort limit.Effort) model.Outcome {
	return newProblem(m, l, effort).withoutSearch()
}

func (p *problem) withoutSearch() model.Outcome {
	if p.sources.Orphan != nil {
		return model.Violated(p.sources.Orphan...)
	}
	if p.arbitrated {
		if pair := p.DivergentReads(); pair != nil {
			return model.Violated(pair...)
		}
	}
	outcome := p.checkKnownSources()
	if outcome.Valid == verdict.Holds && (!p.sources.AllKnown || p.hides) {
		return model.Undecided()
	}
	return outcome
}

// lastBegun tracks, for rt-prime, the last operation to begin among each node's ancestors.
type lastBegun []model.ID

// enter returns an ancestor of the node that began after the node ended, if there is one.
func (last lastBegun) enter(m *model.Model, node graph.Node, predecessors []graph.Node) (model.ID, bool) {
	last[node] = 0
	for _, before := range predecessors {
		last[node] = max(last[node], last[before])
	}
	if int(node) >= len(m.Ops) {
		return 0, false
	}
	last[node] = max(last[node], node)
	return last[node], m.Ops[last[node]].Start > m.Ops[node].End
}
