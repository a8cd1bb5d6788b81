package search

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// Decide makes one attempt on a problem, without splitting it.
func Decide(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return DecideWith(p, l, effort, every)
}

func every(*strategy.Strategy) bool { return true }

// Refute tries only the strategies that can answer no in one pass.
func Refute(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return DecideWith(p, l, effort, func(s *strategy.Strategy) bool { return s.Share == onePass && s.Answers&no != 0 })
}

// DecideWith runs the chosen strategies that apply, until one answers.
func DecideWith(p *problem.Problem, l level.Level, effort limit.Effort, chosen func(*strategy.Strategy) bool) problem.Outcome {
	return run(&strategy.Input{Problem: p, Level: l, Effort: effort}, chosen)
}

func run(in *strategy.Input, chosen func(*strategy.Strategy) bool) problem.Outcome {
	if len(in.ByEnd()) == 0 {
		return problem.Holds(&problem.Ordering{Serial: strategy.Serial(in)})
	}
	in.Decide = func(p *problem.Problem, l level.Level) problem.Outcome { return Decide(p, l, in.Effort) }
	for i := 0; i < len(Strategies) && in.Effort.Context.Err() == nil; i++ {
		s := &Strategies[i]
		if !chosen(s) || !s.Applies(in) {
			continue
		}
		outcome := s.Try(in)
		if outcome.Decided() {
			return outcome
		}
		if outcome.Suspects != nil {
			in.Suspects = outcome.Suspects
		}
	}
	return problem.Undecided(in.Suspects...)
}
