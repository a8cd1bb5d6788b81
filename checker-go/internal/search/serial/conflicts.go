package serial

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// SourceConflict finds a reader with no source or with several values, or two
// CAS operations that replaced the same update.
func SourceConflict(in *strategy.Input) problem.Outcome {
	type conflict struct{ problem.Outcome }
	return strategy.Shared(in, func(in *strategy.Input) *conflict {
		return &conflict{findSourceConflict(in.Problem, in.Sources())}
	}).Outcome
}

// SourcesAgree is the condition that SourceConflict finds nothing. Zones and the
// searches take that for granted.
func SourcesAgree(in *strategy.Input) bool { return !SourceConflict(in).Decided() }

func findSourceConflict(p *problem.Problem, sources *problem.Sources) problem.Outcome {
	if sources.Orphan != nil {
		return problem.Violated(sources.Orphan...)
	}
	replacedBy := make([]problem.ID, len(p.Ops)+p.Keys())
	for id := range problem.ID(len(p.Ops)) {
		if p.Siblings != nil && p.Siblings[id] != nil && sources.Needed[id] {
			return problem.Violated(id)
		}
		if p.Ops[id].Updates() && sources.Known(id) {
			rival := &replacedBy[p.Slot(sources.Of[id], p.Ops[id].Key)]
			if *rival != 0 {
				return problem.Violated(*rival-1, id)
			}
			*rival = id + 1
		}
	}
	return problem.Undecided()
}
