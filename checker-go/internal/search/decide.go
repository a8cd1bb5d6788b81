package search

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// Decide makes one attempt on a problem, without splitting it.
func Decide(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return DecideWith(p, l, effort, strategy.Every)
}

// Refute tries only the strategies that can answer no in one pass.
func Refute(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return DecideWith(p, l, effort, strategy.RefutesInOnePass)
}

// DecideWith runs the chosen strategies that apply, until one answers.
func DecideWith(p *problem.Problem, l level.Level, effort limit.Effort, chosen func(*strategy.Strategy) bool) problem.Outcome {
	return Strategies.Run(&strategy.Input{Problem: p, Level: l, Effort: effort}, chosen)
}
