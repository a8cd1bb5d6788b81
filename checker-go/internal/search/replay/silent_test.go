package replay_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// With two or three values, many writes are silent at first and not later.
func TestSilentStepsAgreeWithPorcupine(t *testing.T) {
	register := sop.Model[history.Value, *history.Op, struct{}]{
		Init: func() history.Value { return history.Nil },
		Step: func(state history.Value, op *history.Op, _ struct{}) (bool, history.Value) {
			if !reference.IsUpdate(op) {
				return op.Read == state, state
			}
			return !reference.IsReader(op) || op.Read == state, op.Wrote
		},
	}
	linearizable, answers := level.MustParse("linearizable"), map[verdict.Validity]int{}
	for seed := range 500 {
		d := random.Seeded(seed)
		oracle := reference.New(simulate.Run(simulate.Config{
			Store: random.Pick(d, simulate.OneCopy, simulate.Lagging, simulate.Buffered), Seed: d.Uint64(), Lag: 2 * time.Millisecond,
			Operations: d.Between(8, 60), Clients: d.Between(2, 7), Values: d.Between(2, 3), Timeouts: random.Pick(d, 0, 0, 0.05), Observed: true,
		}), verdict.Semantics{})
		var operations []sop.Operation[*history.Op, struct{}]
		for _, op := range oracle.Ops {
			operations = append(operations, sop.Operation[*history.Op, struct{}]{
				ClientID: int(op.Process), Input: op, Call: int64(op.Start), Return: int64(op.End), Indeterminate: op.Outcome != history.OK,
			})
		}
		h, err := register.History(operations)
		require.NoError(t, err)
		p, err := problem.Compile(h, verdict.Semantics{})
		require.NoError(t, err)

		effort := limit.Effort{Context: t.Context(), Round: 4, Memory: limit.Memory(0)}
		outcome := search.DecideWith(p, linearizable, effort, func(s *strategy.Strategy) bool { return s.Name == "silent-steps" })
		require.Equal(t, oracle.Porcupine()(0), outcome.Valid, "seed %d", seed)
		if answers[outcome.Valid]++; outcome.Valid == verdict.Holds {
			require.NoError(t, certify.Check(t.Context(), p, linearizable, outcome.Ordering), "seed %d", seed)
		}
	}
	assert.Greater(t, min(answers[verdict.Holds], answers[verdict.Violated]), 50, answers)
}
