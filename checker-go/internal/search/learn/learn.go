// Package learn decides any level of a register or a mutex by conflict-driven
// clause learning.
//
// Its atoms say that one operation is before another. It starts with no clauses,
// and with an order that follows the level's rules. For each reader that this
// order gets wrong it states a lemma: a clause that lists the least changes that
// could mend it (lemma.go). It makes one of them, and learns from each cycle that
// it runs into. So the work goes to the readers that are in doubt, and a
// refutation names the few that it needed.
package learn

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/local"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// FromRealTime starts from the order of invocation. It is complete, and goes on
// in each round where it stopped.
func FromRealTime(in *strategy.Input) problem.Outcome {
	s := strategy.Kept(in, func(in *strategy.Input) *search { return newSearch(in, byInvocation(in.Problem, strategy.Serial(in))) })
	// Atoms are never dropped one by one, so all that was learned goes at once.
	const bytesPerAtom, shareOfMemory = 200, 16
	if len(s.variables) > 1<<16 && uint64(len(s.variables))*bytesPerAtom*shareOfMemory > in.Effort.Memory() {
		s.start(in, s.nodes)
	}
	return s.run(in.Budget)
}

// FromNearlyTotalOrder is for a partial order. It spends half its steps on a
// total order in which few readers are wrong, and then has only those to mend.
func FromNearlyTotalOrder(in *strategy.Input) problem.Outcome {
	whole := in.Budget
	in.Budget = whole.Half()
	guide := local.NearlyTotal(in)
	whole.Spend(int(in.Budget.Used()))
	in.Budget = whole
	return newSearch(in, guide).run(whole)
}

// byInvocation leaves an indeterminate CAS out of a total order, since it has most likely missed.
func byInvocation(p *problem.Problem, total bool) []problem.ID {
	ids := make([]problem.ID, 0, len(p.Ops))
	for id := range p.Ops {
		if op := &p.Ops[id]; !total || !op.Optional() || !op.Reads() {
			ids = append(ids, problem.ID(id))
		}
	}
	return ids
}
