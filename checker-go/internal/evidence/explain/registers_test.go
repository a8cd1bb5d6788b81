package explain_test

import (
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/verdict"
)

// eachRegisterCase visits a few levels of so many small histories of registers and of mutexes.
func eachRegisterCase(t *testing.T, seeds, mostOps int, visit func(tinyCase)) {
	t.Helper()
	first, _ := strconv.Atoi(os.Getenv("SOP_SEED"))
	soak, _ := strconv.Atoi(os.Getenv("SOP_SOAK"))
	if seeds *= max(1, soak); testing.Short() {
		seeds /= 4
	}
	for seed := first; seed < first+seeds; seed++ {
		d := random.Seeded(seed)
		trial := random.Tiny(random.Pick(d, "register", "register", "register", "mutex"), 3, mostOps)(d)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		for _, l := range d.SomeLevels(6) {
			if outcome := search.Decide(p, l, limit.Effort{Context: t.Context(), Memory: limit.Memory(0)}); outcome.Decided() {
				visit(tinyCase{trial, p, nil, d, l, outcome.Valid == verdict.Violated, fmt.Sprint("SOP_SEED=", seed)})
			}
		}
	}
}

func TestEveryViolationOnRegistersGetsAProofThatReplays(t *testing.T) {
	reasons, groups := map[verdict.Because]int{}, 0
	eachRegisterCase(t, 300, 16, func(c tinyCase) {
		if !c.violated {
			return
		}
		example := c.counterexample()
		require.True(t, example.Certified && example.Minimal, "%s\n%s", c, example.Explanation)
		require.Equal(t, example, explain.Account(c.Problem, c.level, example), "%s", c)
		eachStep(example.Steps(), func(step *verdict.Step) {
			reasons[step.Because]++
			for _, candidate := range step.Cases {
				groups += min(1, len(candidate.Alike))
			}
		})
	})
	assert.Positive(t, groups)
	for _, because := range []verdict.Because{verdict.NoSourceLeft, verdict.SharedSource, verdict.AgainstRealTime, verdict.Due} {
		assert.Positive(t, reasons[because], because)
	}
}

// An engine that wrongly finds a violation must not get a verdict out of it.
func TestAFalseViolationOnRegistersIsAnInternalError(t *testing.T) {
	eachRegisterCase(t, 120, 14, func(c tinyCase) {
		if !c.violated {
			_, err := explain.Counterexample(t.Context(), explain.Violation{Level: c.level, Refuted: c.level, Part: c.Problem}, limit.Memory(0))
			require.ErrorIs(t, err, limit.ErrInternal, "%s", c)
		}
	})
}
