package visibility_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Histories of this length reach the corners of the rules that tiny ones do not.
func TestNoStrategyRefutesWhatAStoreProvidesOrAnotherProves(t *testing.T) {
	t.Parallel()
	given := map[verdict.Validity]int{}
	eachSeed(t, 12, func(t *testing.T, dataType string, d random.Dice) string {
		config := simulate.Config{
			Model: dataType, Store: random.Pick(d, simulate.Stores()...), Seed: d.Uint64(), Operations: random.Pick(d, 15, 25, 40, 120),
			Clients: d.Between(2, 6), Keys: random.Pick(d, 1, 1, 3), Replicas: d.Between(2, 3), Values: random.Pick(d, 0, 0, 4, 30),
			Mix: simulate.Mix{Reads: 4, Writes: 4, Removes: random.Pick(d, 0, 2)}, Lag: random.Pick(d, 2*time.Millisecond, 10*time.Millisecond),
			Timeouts: random.Pick(d, 0, 0.1), FinalReads: d.Chance(0.5), Fault: random.Pick(d, "", "", simulate.LostUpdate, simulate.RepeatedUpdate),
		}
		p, err := problem.Compile(simulate.Run(config), verdict.Semantics{Model: dataType, StalenessVersions: new(d.IntN(8))})
		require.NoError(t, err)
		if d.Chance(0.3) {
			p = p.WithoutResults(someReaders(d, p, 0.3))
		}
		levels := partialLevels(d, 4)
		proved := map[level.Level]bool{level.MustParse(config.Store.Provides()): config.Fault == ""}
		refutedBy := map[level.Level]string{}
		for _, l := range levels {
			for name, answer := range eachAlone(t, p, l) {
				if given[answer]++; answer == verdict.Holds {
					proved[l] = true
				} else {
					refutedBy[l] = name
				}
			}
		}
		for stronger, holds := range proved {
			for weaker, name := range refutedBy {
				assert.False(t, holds && stronger.Implies(weaker), "%s holds, but %s refutes %s", stronger.Name, name, weaker.Name)
			}
		}
		return fmt.Sprintf("%+v", config)
	})
	t.Log(given)
	assert.Positive(t, min(given[verdict.Holds], given[verdict.Violated]))
}

func TestLongRunsAreDecidedInTheFirstRound(t *testing.T) {
	t.Parallel()
	removes := simulate.Mix{Reads: 4, Writes: 4, Removes: 2}
	for _, config := range []simulate.Config{
		{Model: "set", Store: simulate.Causal, Keys: 10},
		{Model: "set", Store: simulate.Causal, Keys: 10, Mix: removes},
		{Model: "set", Store: simulate.Roaming, Keys: 10},
		{Model: "list", Store: simulate.Causal, Keys: 10},
		{Model: "list", Store: simulate.Roaming, Keys: 10},
		{Model: "string", Store: simulate.Causal, Keys: 3},
		{Model: "counter", Store: simulate.Causal},
		{Model: "counter", Store: simulate.Roaming},
		{Model: "counter", Store: simulate.Roaming, Mix: removes},
		{Model: "unordered-queue", Store: simulate.Causal},
		{Model: "queue", Store: simulate.Roaming},
		{Model: "queue", Store: simulate.Roaming, Values: 20},
	} {
		config.Operations, config.Timeouts, config.FinalReads = 1500, 0.02, true
		p, err := problem.Compile(simulate.Run(config), verdict.Semantics{Model: config.Model})
		require.NoError(t, err)
		l := level.MustParse(config.Store.Provides())
		outcome := search.Decide(p, l, effort(0))
		if assert.Equal(t, verdict.Holds, outcome.Valid, "%+v", config) {
			assert.NoError(t, certify.Check(t.Context(), p, l, outcome.Ordering))
			assert.Less(t, len(outcome.Ordering.Edges), 20*len(p.Ops), "the witness is too long: %+v", config)
		}
	}
}
