package conformance

import (
	"cmp"
	"testing"
	"time"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// The first round's quick try passes most short histories, and would hide a
// search that refutes them. Later rounds go without it.
func TestLaterRoundsAgreeWithTheOracles(t *testing.T) {
	t.Parallel()
	linearizable := level.MustParse("linearizable")
	for _, generate := range []func(dice) Trial{tiny(2, 18), nearlyLinearizable} {
		answers := map[verdict.Validity]int{}
		forAll(t, 400, generate, func(trial Trial, _ dice) error {
			p, err := problem.Compile(trial.History, trial.Semantics)
			if err != nil {
				return err
			}
			result := search.NewTask(p, linearizable).Attempt(limit.Effort{Context: t.Context(), Round: 3, Memory: limit.Memory(0)})
			if result.Valid == verdict.Holds {
				err = certify.Check(t.Context(), p, linearizable, result.Ordering)
			}
			oracle := reference.New(trial.History, trial.Semantics)
			var expected verdict.Validity
			if len(trial.History.Ops) <= 18 {
				expected = oracle.Decide(linearizable)
			} else {
				expected = oracle.Porcupine()(time.Second)
			}
			answers[expected]++
			return cmp.Or(err, same(result.Valid, expected))
		})
		assertVaried(t, answers, 20)
	}
}
