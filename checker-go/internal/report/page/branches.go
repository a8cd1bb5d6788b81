package page

import (
	"slices"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// A branch is a proof with no cases left in it.
type branch struct {
	suppositions []string
	steps        []verdict.Step
}

// branches unfolds a counterexample's cases, and the cases within them, so that
// each can have a picture of its own.
func branches(c *verdict.Counterexample) []branch {
	if len(c.Candidates) > 0 {
		return branch{}.extend([]verdict.Step{{After: c.Culprit, Cases: c.Candidates}})
	}
	return branch{}.extend(c.Proof)
}

func (b branch) extend(proof []verdict.Step) []branch {
	for _, s := range proof {
		if len(s.Cases) == 0 {
			b.steps = append(slices.Clip(b.steps), s)
			continue
		}
		var all []branch
		for _, candidate := range s.Cases {
			supposing := branch{append(slices.Clip(b.suppositions), report.Supposition(s.After, candidate)), b.steps}
			all = append(all, supposing.extend(candidate.Proof)...)
		}
		return all
	}
	return []branch{b}
}

func (b branch) named() (indexes []int64) {
	for _, s := range b.steps {
		indexes = append(indexes, s.Before, s.After, s.Via)
	}
	return indexes
}
