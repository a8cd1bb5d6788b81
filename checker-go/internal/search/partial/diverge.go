package partial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Converges is the condition that a reader resolves its whole frontier.
func Converges(in *strategy.Input) bool { return in.Level.Convergence == level.Convergent }

// DivergentFinalReads finds two final reads that see all that matters to either,
// and yet disagree.
func DivergentFinalReads(in *strategy.Input) problem.Outcome {
	pair := divergentByValue
	if in.Semantics.Resolve == verdict.LastWriterWins {
		pair = (*problem.Problem).DivergentReads
	}
	if reads := pair(in.Problem); reads != nil {
		return problem.Violated(reads...)
	}
	return problem.Undecided()
}

// divergentByValue is for siblings and max. Say that read a has a source which b
// sees too, and which would change b's result. Then some update in b's frontier
// hides it. If a sees every update that could be there, it is hidden from a as well.
func divergentByValue(p *problem.Problem) []problem.ID {
	// A few results of each key are enough to compare: nearly all are the same.
	const mostResults = 8
	finals := make([][]problem.ID, p.Keys())
	for id := problem.ID(len(p.Ops)) - 1; id >= 0; id-- {
		op := &p.Ops[id]
		same := func(other problem.ID) bool { return slices.Equal(p.Wanted(id), p.Wanted(other)) }
		if op.Final && len(finals[op.Key]) < mostResults && !slices.ContainsFunc(finals[op.Key], same) {
			finals[op.Key] = append(finals[op.Key], id)
		}
	}
	updates := p.UpdatesByKey()
	for key, reads := range finals {
		for _, a := range reads {
			for _, b := range reads {
				if a != b && hidesSource(p, updates.Of(int32(key)), a, b) {
					return []problem.ID{min(a, b), max(a, b)}
				}
			}
		}
	}
	return nil
}

// hidesSource reports whether what b returned leaves a without a source.
func hidesSource(p *problem.Problem, updates []problem.ID, a, b problem.ID) bool {
	fitsB := func(update problem.ID) bool {
		return slices.ContainsFunc(p.Wanted(b), func(symbol problem.Symbol) bool {
			providers := p.Providers(symbol)
			return len(providers) > 0 && leavesResult(p, &p.Ops[providers[0]], &p.Ops[update])
		})
	}
	if slices.ContainsFunc(updates, func(update problem.ID) bool { return fitsB(update) && !p.EndsBefore(update, a) }) {
		return false
	}
	mayServeA := func(update problem.ID) bool { return fitsB(update) || !p.EndsBefore(update, b) }
	return slices.ContainsFunc(p.Wanted(a), func(symbol problem.Symbol) bool {
		return !p.Initials[p.Ops[a].Key].Serves(symbol) && !slices.ContainsFunc(p.Providers(symbol), mayServeA)
	})
}

// leavesResult reports whether siblings or max gives the same with an update
// beside a source in the frontier as without.
func leavesResult(p *problem.Problem, source, update *problem.Op) bool {
	if p.Semantics.Resolve == verdict.Max {
		return p.Rank(update) <= p.Rank(source)
	}
	return update.Value == source.Value
}
