package visibility

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// OldestFirst builds one ordering of a counter's operations, in a few tries. It
// can only say that the level holds.
func OldestFirst(in *strategy.Input) (outcome problem.Outcome) {
	for try := 0; try < 2<<min(in.Effort.Round, 16) && !outcome.Decided() && in.Budget.Spend(len(in.Ops)); try++ {
		outcome = newOldestRule(newSearch(in), try).build()
	}
	return outcome
}

// build goes back when a read cannot be explained, and shuffles the choices of
// some earlier ones: the more often that has happened, the further.
func (r *oldestRule) build() problem.Outcome {
	r.rule = r
	marks, rootOf := make([]mark, len(r.roots)), graph.Places(r.roots, len(r.Ops))
	furthest, failures := 0, 0
	for root := 0; root < len(r.roots); root++ {
		if marks[root] = r.markBefore(root); r.enter(arc{r.roots[root], noCause}) {
			continue
		}
		if failures++; root > furthest {
			furthest, failures = root, 0
		}
		if !r.Budget.Spend(1) || failures > min(len(r.roots), 100)*(1+r.Effort.Round) {
			return problem.Undecided(r.roots[furthest])
		}
		root = int(rootOf[r.shuffleBefore(r.roots[root], failures)])
		r.goBack(marks[root])
		root--
	}
	return problem.Holds(r.witness())
}

// shuffleBefore picks some reads up to one that failed, and returns the first to have ended.
func (r *oldestRule) shuffleBefore(failed problem.ID, failures int) problem.ID {
	first := failed
	shuffle := func(read problem.ID, seed uint64) {
		if seed != r.shuffles[read] && r.Ops[read].End < r.Ops[first].End {
			first = read
		}
		r.shuffles[read] = seed
	}
	shuffle(failed, r.dice.Uint64())
	read := failed
	for steps := 1 + r.dice.IntN(1+failures/4); steps > 0 && r.lastRead[read] != noOp; {
		if read = r.lastRead[read]; r.Ops[read].Key == r.Ops[failed].Key {
			steps--
			shuffle(read, r.dice.Uint64())
		} else if r.dice.IntN(4) == 0 {
			shuffle(read, r.dice.Uint64())
		}
	}
	if failures < 4 || r.dice.IntN(2) == 0 {
		return first
	}
	// The fault may lie with another process. Most reads go back to the plain order, which is the likeliest.
	for id := max(0, read-problem.ID(r.dice.IntN(4*failures))); id < failed; id++ {
		switch chance := r.dice.IntN(8); {
		case !r.Ops[id].Reads() || chance >= 4:
		case chance == 0:
			shuffle(id, r.dice.Uint64())
		default:
			shuffle(id, 0)
		}
	}
	return first
}
