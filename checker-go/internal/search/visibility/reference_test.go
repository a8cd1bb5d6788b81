package visibility_test

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

var types = []string{"set", "counter", "list", "string", "queue", "unordered-queue"}

// eachSeed runs a trial for each type and seed. The trial returns a description of itself.
func eachSeed(t *testing.T, seeds int, trial func(t *testing.T, dataType string, d random.Dice) string) {
	t.Helper()
	first, _ := strconv.Atoi(os.Getenv("SOP_SEED"))
	soak, _ := strconv.Atoi(os.Getenv("SOP_SOAK"))
	if seeds *= max(1, soak); testing.Short() {
		seeds /= 4
	}
	for _, dataType := range types {
		t.Run(dataType, func(t *testing.T) {
			for seed := first; seed < first+seeds; seed++ {
				description := trial(t, dataType, random.Seeded(seed))
				require.False(t, t.Failed(), "SOP_SEED=%d\n%s", seed, description)
			}
		})
	}
}

// eachTrial calls try with tiny histories, and some levels for each.
func eachTrial(t *testing.T, seeds, least, most int, try func(*testing.T, random.Dice, random.Trial, *problem.Problem, level.Level)) {
	t.Helper()
	eachSeed(t, seeds, func(t *testing.T, dataType string, d random.Dice) string {
		trial := random.Tiny(dataType, least, most)(d)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		for _, l := range partialLevels(d, 5) {
			if try(t, d, trial, p, l); t.Failed() {
				return fmt.Sprint(l.Name, "\n", trial)
			}
		}
		return ""
	})
}

func partialLevels(d random.Dice, most int) []level.Level {
	levels := slices.DeleteFunc(d.SomeLevels(3*most), func(l level.Level) bool { return l.Convergence == level.Serial })
	return levels[:min(most, len(levels))]
}

func someReaders(d random.Dice, p *problem.Problem, share float64) (readers []problem.ID) {
	for id := range p.Ops {
		if p.Ops[id].Reads() && d.Chance(share) {
			readers = append(readers, problem.ID(id))
		}
	}
	return readers
}

func effort(round int) limit.Effort {
	return limit.Effort{Context: context.Background(), Round: round, Memory: limit.Memory(0)}
}

// eachAlone returns the answers of the strategies, each run alone, once it has checked their evidence.
func eachAlone(t *testing.T, p *problem.Problem, l level.Level) map[string]verdict.Validity {
	t.Helper()
	answers := map[string]verdict.Validity{}
	for _, s := range search.Strategies {
		outcome := search.DecideWith(p, l, effort(0), func(other *strategy.Strategy) bool { return other.Name == s.Name })
		switch {
		case outcome.By == "":
			continue
		case outcome.Valid == verdict.Holds:
			if err := certify.Check(t.Context(), p, l, outcome.Ordering); err != nil {
				t.Errorf("%s, by %s: %v", l.Name, s.Name, err)
			}
		default:
			assert.NotEmpty(t, outcome.Suspects, s.Name)
		}
		answers[s.Name] = outcome.Valid
	}
	return answers
}

func TestEachStrategyAgreesWithTheReference(t *testing.T) {
	t.Parallel()
	given := map[string]int{}
	eachTrial(t, 100, 2, 8, func(t *testing.T, _ random.Dice, trial random.Trial, p *problem.Problem, l level.Level) {
		expected := reference.New(trial.History, trial.Semantics).Decide(l)
		given[fmt.Sprint("reference ", expected)]++
		for name, answer := range eachAlone(t, p, l) {
			if given[fmt.Sprint(name, " ", answer)]++; expected != verdict.Unknown {
				assert.Equal(t, expected, answer, name)
			}
		}
	})
	t.Log(given)
	assert.Greater(t, given["view-search holds"], given["reference holds"]*9/10)
	assert.Greater(t, given["view-search violated"], given["reference violated"]*9/10)
}

// The reference cannot drop results, nor take histories this long. A certified
// ordering from one strategy still shows up a wrong refutation by another.
func TestStrategiesAgreeWhenResultsAreDropped(t *testing.T) {
	t.Parallel()
	given := map[verdict.Validity]int{}
	eachTrial(t, 40, 5, 12, func(t *testing.T, d random.Dice, _ random.Trial, p *problem.Problem, l level.Level) {
		dropped := someReaders(d, p, random.Pick(d, 0, 0.2, 0.5))
		answers, distinct := eachAlone(t, p.WithoutResults(dropped), l), map[verdict.Validity]bool{}
		for _, answer := range answers {
			distinct[answer] = true
			given[answer]++
		}
		assert.LessOrEqual(t, len(distinct), 1, "%v without the results of %v", answers, dropped)
	})
	t.Log(given)
	assert.Positive(t, min(given[verdict.Holds], given[verdict.Violated]))
}
