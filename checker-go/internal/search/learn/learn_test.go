package learn

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/verdict"
)

func TestRefutationsNameOnlyWhatTheyUse(t *testing.T) {
	const bystander = " | w z 1, r z 1, w z 1, r z 1"
	sessions.Check(t, FromRealTime, []sessions.Case{
		{Name: "total", Level: "sequential", Line: "w x 1, r y nil | w y 1, r x nil" + bystander, Want: verdict.Violated, Suspects: []problem.ID{0, 1, 2, 3}},
		{Name: "last writer", Level: "causal+", Line: "w x 1, r x 2 | w x 2, r x 1" + bystander, Want: verdict.Violated, Suspects: []problem.ID{0, 1, 2, 3}},
		{Name: "either source", Level: "causal", Line: "w y 1, w x 1 | w y 1, w x 1 | r x 1, r y nil" + bystander, Want: verdict.Violated, Suspects: []problem.ID{0, 2, 4, 5}},
	})
}

func TestEachKindOfLemma(t *testing.T) {
	sessions.Check(t, FromRealTime, []sessions.Case{
		{Name: "an indeterminate CAS is brought in", Level: "sequential", Line: "w x 1 | cas x 1 2 ? | cas x 7 2 ? | r x 2", Want: verdict.Holds},
		{Name: "and needs a source", Level: "causal", Line: "w x 1 | cas x 7 2 ? | r x 2", Want: verdict.Violated},
		{Name: "an intruder is hidden", Level: "eventual", Line: "w x 1 | w x 2 | w x 3 | final x #{1 2}", Resolve: verdict.Siblings, Want: verdict.Holds},
		{Name: "or cannot be", Level: "causal+", Line: "w x 1, w x 2 | final x 1", Resolve: verdict.Max, Want: verdict.Violated},
		{Name: "a path goes back in time", Level: "npo/casl+rt-prime", Line: "r x 1 | w y 1 ? | r y 1, w x 1", Want: verdict.Violated},
	})
}

func TestLongRunsThatHold(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Causal, Operations: 400, Keys: 3, Values: 5, Timeouts: 0.03})
	for _, name := range []string{"causal+", "causal", "pram"} {
		for _, run := range []func(*strategy.Input) problem.Outcome{FromRealTime, FromNearlyTotalOrder} {
			in := sessions.Input(t, h, name, verdict.LastWriterWins)
			in.Budget = in.Effort.Share(len(in.Ops), 2000)
			sessions.RequireAnswer(t, in, verdict.Holds, run(in))
		}
	}
}

func TestASearchGoesOnWhereItStopped(t *testing.T) {
	in := sessions.Input(t, simulate.Run(simulate.Config{Store: simulate.Causal, Operations: 400, Keys: 3, Values: 5}), "causal+", verdict.LastWriterWins)
	effort, attempts := in.Effort, 0
	var outcome problem.Outcome
	for ; !outcome.Decided() && attempts < 1000; attempts++ {
		in = in.NextRound()
		in.Effort, in.Budget = effort, effort.Share(len(in.Ops), 1)
		outcome = FromRealTime(in)
	}
	sessions.RequireAnswer(t, in, verdict.Holds, outcome)
	require.Greater(t, attempts, 1)
}
