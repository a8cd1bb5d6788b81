package strategy

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A Table lists strategies in the order in which to try them.
type Table []Strategy

// Every chooses all the strategies of a table.
func Every(*Strategy) bool { return true }

// RefutesInOnePass chooses the strategies that can answer no without a search.
func RefutesInOnePass(s *Strategy) bool { return s.Share == OnePass && s.Answers&No != 0 }

// Run tries the chosen strategies that apply, until one answers.
func (t Table) Run(in *Input, chosen func(*Strategy) bool) problem.Outcome {
	if len(in.ByEnd()) == 0 {
		return problem.Holds(&problem.Ordering{Serial: Serial(in)})
	}
	in.table = t
	for i := 0; i < len(t) && in.Effort.Context.Err() == nil; i++ {
		s := &t[i]
		if !chosen(s) || !s.Applies(in) {
			continue
		}
		if in.Budget = in.Effort.Unbounded(); s.Share != OnePass {
			in.Budget = in.Effort.Share(len(in.Ops), s.Share)
		}
		outcome := s.Run(in)
		if in.steps += in.Budget.Used(); s.Answers.Has(outcome.Valid) {
			outcome.By = s.Name
			return outcome
		}
		if outcome.Suspects != nil {
			in.Suspects = outcome.Suspects
		}
	}
	return problem.Undecided(in.Suspects...)
}

// Steps counts those that the strategies have taken on the input.
func (in *Input) Steps() int64 { return in.steps }

// Decide runs the whole table on another problem or level, with the same effort.
func (in *Input) Decide(p *problem.Problem, l level.Level) problem.Outcome {
	return in.Delegate(&Input{Problem: p, Level: l, Effort: in.Effort}, Every)
}

// Delegate runs the chosen strategies on another input, and charges their steps
// to the running strategy's budget.
func (in *Input) Delegate(other *Input, chosen func(*Strategy) bool) problem.Outcome {
	outcome := in.table.Run(other, chosen)
	in.Budget.Spend(int(other.steps))
	return outcome
}
