package explain_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/sequential"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// eachRegisterCase visits a few levels of so many small histories of registers and of mutexes.
func eachRegisterCase(t *testing.T, seeds, mostOps int, visit func(tinyCase)) {
	t.Helper()
	first, _ := strconv.Atoi(os.Getenv("SOP_SEED"))
	soak, _ := strconv.Atoi(os.Getenv("SOP_SOAK"))
	seeds *= max(1, soak)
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

func TestSummariesSayWhatHappened(t *testing.T) {
	for _, c := range []struct {
		ops, level string
		anomaly    verdict.Anomaly
		summary    string
	}{
		{"0 info cas [nil 1]; 1 ok write 2; 2 ok read 1", "linearizable", verdict.StaleRead, "#4 (read 1) missed #2 (write 2), which had ended before it began."},
		{"0 ok write 1; 0 ok delete nil; 1 ok read 1", "linearizable", verdict.StaleRead, "#4 (read 1) missed #2 (delete), which had ended before it began."},
		{"0 ok write 1; 1 ok write 1; 2 ok read 1; 2 ok read nil", "pram", verdict.MonotonicReads,
			"#6 (read nil) went back to an older value than its own process had seen in #4 (read 1)."},
		{"0 ok read 1; 1 ok write 1; 2 ok write 1", "linearizable", verdict.FutureRead,
			"#0 (read 1) returned a value before any of the 2 updates that wrote it had begun."},
		{"0 ok acquire nil; 1 ok acquire nil; 0 ok release nil", "linearizable", verdict.MutualExclusion,
			"#2 (acquire) acquired the lock after #0 (acquire) had acquired it, with no release between them."},
		{"0 ok acquire nil; 0 ok release nil; 1 ok release nil", "sequential", verdict.UnheldRelease,
			"#2 (release) and #4 (release) both released the lock, with no acquire between them."},
	} {
		p, l := sequential.Problem(t, verdict.Semantics{}, strings.Split(c.ops, "; ")...), level.MustParse(c.level)
		example := tinyCase{Problem: p, level: l}.counterexample()
		assert.Equal(t, c.anomaly, example.Anomaly, c.ops)
		assert.Equal(t, c.summary, example.Summary, c.ops)
	}
}
