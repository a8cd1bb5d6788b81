package search

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/verdict"
)

// prefixLength is how many operations refutePrefix looks at.
const prefixLength = 1024

func isLong(in *strategy.Input) bool { return len(in.Ops) > 32*prefixLength }

// refutePrefix saves the passes over a long history: a store that lacks a level
// usually shows it early.
func refutePrefix(in *strategy.Input) problem.Outcome {
	return refuteExcerpt(in, in.Around([]problem.ID{0}, prefixLength), strategy.RefutesInOnePass)
}

func hasSuspects(in *strategy.Input) bool { return len(in.Suspects) > 0 }

const neighbourhood = "neighbourhood"

// refuteNeighbourhood is for a search that cannot exhaust the whole, but may
// exhaust the spot where it stuck.
func refuteNeighbourhood(in *strategy.Input) problem.Outcome {
	refutes := func(s *strategy.Strategy) bool { return s.Answers&no != 0 && s.Name != neighbourhood }
	for radius := 4; radius <= int(in.Effort.Scale(16)) && 4*radius < len(in.Ops) && in.Budget.Spend(len(in.Ops)/4); radius *= 4 {
		if outcome := refuteExcerpt(in, in.Around(in.Suspects, radius), refutes); outcome.Decided() {
			return outcome
		}
	}
	return problem.Undecided()
}

// refuteExcerpt looks for a violation among some operations and their possible sources.
func refuteExcerpt(in *strategy.Input, ids []problem.ID, chosen func(*strategy.Strategy) bool) problem.Outcome {
	if ids = in.NewCloser(in.Level).Close(ids); 2*len(ids) > len(in.Ops) {
		return problem.Undecided()
	}
	excerpt := &strategy.Input{Problem: in.Cut(ids), Level: in.Level, Effort: in.Effort}
	outcome := in.Delegate(excerpt, chosen)
	if outcome.Valid != verdict.Violated {
		return problem.Undecided()
	}
	return problem.Violated(inWhole(outcome.Suspects, ids)...)
}
