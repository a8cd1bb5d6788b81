package replay_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

var serialStores = []simulate.Store{simulate.OneCopy, simulate.Lagging, simulate.Buffered}

// No oracle reaches these lengths, but a certified witness or a store's guarantee still shows a wrong no.
func TestNoRowRefutesWhatHolds(t *testing.T) {
	forSeeds(t, 8, func(t *testing.T, dataType string, seed int) {
		d := random.Seeded(seed)
		c := simulate.Config{
			Model: dataType, Store: random.Pick(d, serialStores...), Seed: uint64(seed), Operations: d.Between(20, 120),
			Clients: d.Between(2, 7), Keys: random.Pick(d, 1, 1, 2), Values: random.Pick(d, 0, 0, 2, 5),
			Mix:      simulate.Mix{Reads: d.Between(2, 5), Writes: 3, Removes: random.Pick(d, 0, 0, 2)},
			Timeouts: random.Pick(d, 0, 0.05, 0.2), FinalReads: d.Chance(0.5),
			Fault: random.Pick(d, "", "", simulate.LostUpdate, simulate.RepeatedUpdate),
		}
		p, err := problem.Compile(simulate.Run(c), verdict.Semantics{})
		require.NoError(t, err)
		for _, name := range []string{"linearizable", "regular-sequential", "sequential"} {
			l, by := level.MustParse(name), map[verdict.Validity]string{}
			if c.Fault == "" && level.MustParse(c.Store.Provides()).Implies(l) {
				by[verdict.Holds] = "the store"
			}
			for _, row := range search.Strategies {
				outcome := search.DecideWith(p, l, effort(t, 0), func(s *strategy.Strategy) bool { return s.Name == row.Name })
				if by[outcome.Valid] = row.Name; outcome.Valid == verdict.Holds {
					require.NoError(t, certify.Check(t.Context(), p, l, outcome.Ordering), "SOP_SEED=%d: %s by %s on %+v", seed, name, row.Name, c)
				}
			}
			require.False(t, by[verdict.Holds] != "" && by[verdict.Violated] != "", "SOP_SEED=%d: %s: %v on %+v", seed, name, by, c)
		}
	})
}

// A round is a number of steps, so this holds the shortcuts to their speed on any machine.
func TestLongHistoriesTakeOneRound(t *testing.T) {
	removes := simulate.Mix{Reads: 4, Writes: 2, Removes: 2}
	for _, c := range []simulate.Config{
		{Model: "set", Store: simulate.Buffered, Keys: 5},
		{Model: "set", Store: simulate.Lagging, Keys: 5, Mix: removes},
		{Model: "list", Store: simulate.Buffered, Keys: 5},
		{Model: "list", Store: simulate.Lagging, Keys: 5, Values: 5},
		{Model: "string", Store: simulate.Lagging, Keys: 5},
		{Model: "string", Store: simulate.OneCopy, Keys: 5, Values: 5},
		{Model: "counter", Store: simulate.OneCopy, Clients: 20},
		{Model: "counter", Store: simulate.OneCopy, Mix: removes},
		{Model: "counter", Store: simulate.Lagging},
		{Model: "counter", Store: simulate.Buffered},
		{Model: "queue", Store: simulate.OneCopy, Clients: 50},
		{Model: "queue", Store: simulate.OneCopy, Values: 5},
		{Model: "queue", Store: simulate.Buffered},
		{Model: "unordered-queue", Store: simulate.OneCopy, Clients: 50, Values: 5},
		{Model: "unordered-queue", Store: simulate.Buffered},
	} {
		t.Run(fmt.Sprint(c.Model, "/", c.Store), func(t *testing.T) {
			c.Operations, c.Timeouts, c.FinalReads = 1500, 0.02, true
			p, err := problem.Compile(simulate.Run(c), verdict.Semantics{})
			require.NoError(t, err)
			l := level.MustParse(c.Store.Provides())
			result := search.NewTask(p, l).Attempt(effort(t, 0))
			require.Equal(t, verdict.Holds, result.Valid)
			require.NoError(t, certify.Check(t.Context(), p, l, result.Ordering))
		})
	}
}
