package replay_test

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"testing"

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

// forSeeds runs a property for each type. SOP_SEED is the first seed, and SOP_SOAK multiplies their number.
func forSeeds(t *testing.T, count int, property func(t *testing.T, dataType string, seed int)) {
	first, _ := strconv.Atoi(os.Getenv("SOP_SEED"))
	soak, _ := strconv.Atoi(os.Getenv("SOP_SOAK"))
	if count *= cmp.Or(soak, 1); testing.Short() {
		count /= 4
	}
	for _, dataType := range types {
		t.Run(dataType, func(t *testing.T) {
			for seed := first; seed < first+count; seed++ {
				property(t, dataType, seed)
			}
		})
	}
}

func effort(t *testing.T, round int) limit.Effort {
	return limit.Effort{Context: t.Context(), Round: round, Memory: func() uint64 { return 1 << 30 }}
}

func serialLevels(d random.Dice) []level.Level {
	return slices.DeleteFunc(d.Levels(), func(l level.Level) bool { return l.Convergence != level.Serial })
}

// holdRows requires each row, alone, to give the expected answer or none.
func holdRows(t *testing.T, p *problem.Problem, l level.Level, expected verdict.Validity, seed int, trial any) {
	for _, row := range search.Strategies {
		outcome := search.DecideWith(p, l, effort(t, 0), func(s *strategy.Strategy) bool { return s.Name == row.Name })
		if outcome.By == "" {
			continue
		}
		const where = "SOP_SEED=%d: %s by %s on\n%v"
		require.Equal(t, expected, outcome.Valid, where, seed, l.Name, row.Name, trial)
		if expected == verdict.Holds {
			require.NoError(t, certify.Check(t.Context(), p, l, outcome.Ordering), where, seed, l.Name, row.Name, trial)
		} else {
			require.NotEmpty(t, outcome.Suspects, where, seed, l.Name, row.Name, trial)
		}
	}
}

func TestEachRowAgreesWithTheReference(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, dataType string, seed int) {
		d := random.Seeded(seed)
		trial := random.Tiny(dataType, 2, 9)(d)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		oracle := reference.New(trial.History, trial.Semantics)
		for _, l := range serialLevels(d) {
			if expected := oracle.Decide(l); expected != verdict.Unknown {
				holdRows(t, p, l, expected, seed, trial)
				require.Equal(t, expected, withoutShortcuts(t, p, l), "SOP_SEED=%d: %s on\n%v", seed, l.Name, trial)
			}
		}
	})
}

// withoutShortcuts decides a level for a copy of the type, which the search takes for a step function.
func withoutShortcuts(t *testing.T, p *problem.Problem, l level.Level) verdict.Validity {
	opaque, whole, copied := *p.Type, *p.Whole, p.WithoutResults(nil)
	opaque.SerialOnly, whole.Type, copied.Whole = true, &opaque, &whole
	return search.DecideWith(copied, l, effort(t, 1), func(s *strategy.Strategy) bool { return s.Name == "replay" }).Valid
}

// Most shortcuts only come into play on histories that are too long for the
// reference. Shrinking also gives them readers without a result.
func TestEachRowAgreesWithThePlainSearch(t *testing.T) {
	forSeeds(t, 24, func(t *testing.T, dataType string, seed int) {
		d := random.Seeded(seed)
		trial := random.Tiny(dataType, 8, 18)(d)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		var dropped []problem.ID
		for id, share := 0, random.Pick(d, 0, 0, 0.2, 0.6); id < len(p.Ops); id++ {
			if d.Chance(share) {
				dropped = append(dropped, problem.ID(id))
			}
		}
		p = p.WithoutResults(dropped)
		for _, l := range serialLevels(d) {
			if expected := withoutShortcuts(t, p, l); expected != verdict.Unknown {
				holdRows(t, p, l, expected, seed, []any{trial, "without the results of", dropped})
			}
		}
	})
}
