package search

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/partial"
	"sop.example/sop/checker-go/internal/search/serial"
	"sop.example/sop/checker-go/level"
)

// A Strategy is one way to settle a level.
type Strategy struct {
	Name    string
	Applies func(*problem.Problem, level.Level) bool
	// Searches is false for a strategy that makes one pass and no guess.
	Searches bool
	Run      func(*problem.Problem, level.Level, limit.Effort) problem.Outcome
}

// Strategies are tried in this order, until one answers.
var Strategies = []Strategy{
	{"serial", registers(true), true, serial.Attempt},
	{"serial-refutation", registers(true), false, serial.Refute},
	{"partial", registers(false), true, partial.Attempt},
	{"partial-refutation", registers(false), false, partial.Refute},
}

func registers(total bool) func(*problem.Problem, level.Level) bool {
	return func(p *problem.Problem, l level.Level) bool {
		return p.Type.Overwrites && total == (l.Convergence == level.Serial)
	}
}

// Decide makes one attempt on a problem, without splitting it.
func Decide(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return try(p, l, effort, true)
}

// Refute tries only the strategies that need no search.
func Refute(p *problem.Problem, l level.Level, effort limit.Effort) problem.Outcome {
	return try(p, l, effort, false)
}

func try(p *problem.Problem, l level.Level, effort limit.Effort, searching bool) (outcome problem.Outcome) {
	if len(p.ByEnd()) == 0 {
		return problem.Holds(&problem.Ordering{Serial: l.Convergence == level.Serial})
	}
	for _, strategy := range Strategies {
		if strategy.Searches && !searching || !strategy.Applies(p, l) {
			continue
		}
		next := strategy.Run(p, l, effort)
		if next.Decided() {
			return next
		}
		if next.Suspects != nil {
			outcome = next
		}
	}
	return outcome
}
