package strategy_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/verdict"
)

func row(name string, answers strategy.Answers, share int, run func(*strategy.Input) problem.Outcome) strategy.Strategy {
	return strategy.Strategy{Name: name, Applies: strategy.All(), Answers: answers, Share: share, Run: run}
}

func input(t *testing.T) *strategy.Input {
	return sessions.Input(t, sessions.Parse(t, "w x 1, r x 2"), "sequential", verdict.LastWriterWins)
}

func TestOnlyAClaimedAnswerCounts(t *testing.T) {
	outcome := strategy.Table{
		row("under extra constraints", strategy.Yes, 100, func(*strategy.Input) problem.Outcome { return problem.Violated(1) }),
		row("under fewer", strategy.No, 100, func(*strategy.Input) problem.Outcome { return problem.Holds(nil) }),
		row("complete", strategy.Both, 100, func(in *strategy.Input) problem.Outcome { return problem.Violated(in.Suspects...) }),
	}.Run(input(t), strategy.Every)
	assert.Equal(t, problem.Outcome{Valid: verdict.Violated, Suspects: []problem.ID{1}, By: "complete"}, outcome)
}

func TestSharesDivideTheSteps(t *testing.T) {
	var steps []int64
	spendAll := func(in *strategy.Input) problem.Outcome {
		for more := true; more; {
			more = in.Budget.Spend(1)
		}
		steps = append(steps, in.Budget.Used())
		return problem.Undecided()
	}
	delegate := func(in *strategy.Input) problem.Outcome {
		in.Delegate(input(t), func(s *strategy.Strategy) bool { return s.Name == "small" })
		assert.Equal(t, steps[0], in.Budget.Used())
		return problem.Undecided()
	}
	strategy.Table{row("small", strategy.Both, 50, spendAll), row("large", strategy.Both, 150, spendAll), row("delegate", strategy.No, 10, delegate)}.
		Run(input(t), strategy.Every)
	assert.Equal(t, []int64{steps[0], 3 * steps[0], steps[0]}, steps)
}

func TestOnlyWhatIsKeptOutlastsARound(t *testing.T) {
	count := func(*strategy.Input) *int { return new(int) }
	in := input(t)
	*strategy.Shared(in, count), *strategy.Kept(in, count) = 1, 2
	assert.Equal(t, 1, *strategy.Shared(in, count))
	in = in.NextRound()
	assert.Equal(t, []int{0, 2}, []int{*strategy.Shared(in, count), *strategy.Kept(in, count)})
}
