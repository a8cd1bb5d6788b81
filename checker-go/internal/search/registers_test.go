package search

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/verdict"
)

// only runs the named strategy, which may delegate to the rest.
func only(name string) func(*strategy.Input) problem.Outcome {
	return func(in *strategy.Input) problem.Outcome {
		return Strategies.Run(in, func(s *strategy.Strategy) bool { return s.Name == name })
	}
}

func TestBlockComponentsOrderHundredsOfClients(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Lagging, Operations: 3000, Keys: 10, Clients: 300, Timeouts: 0.02})
	in := sessions.Input(t, h, "sequential", verdict.LastWriterWins)
	sessions.RequireAnswer(t, in, verdict.Holds, only(blockComponents)(in))
}

// padding is a process with so many pairs of operations that are of no interest.
func padding(pairs int) string {
	ops := make([]string, pairs)
	for i := range ops {
		ops[i] = fmt.Sprintf("w z %d, r z %d", i, i)
	}
	return strings.Join(ops, ", ")
}

const storeBuffering = "w x 1, r y nil | w y 1, r x nil"

func TestPrefixRefutesOnlyWhatIsEarly(t *testing.T) {
	long := padding(17 * prefixLength)
	sessions.Check(t, only("prefix"), []sessions.Case{
		{Name: "early", Level: "sequential", Line: storeBuffering + " | " + long, Want: verdict.Violated},
		{Name: "with a late source", Level: "sequential", Line: "r x 1 | " + long + " | w x 1"},
	})
}

func TestNeighbourhoodRefutesAroundTheSuspects(t *testing.T) {
	h := sessions.Parse(t, padding(50)+" | "+storeBuffering)
	for suspect, want := range map[problem.ID]verdict.Validity{10: verdict.Unknown, 101: verdict.Violated} {
		in := sessions.Input(t, h, "sequential", verdict.LastWriterWins)
		in.Suspects = []problem.ID{suspect}
		outcome := only(neighbourhood)(in)
		if sessions.RequireAnswer(t, in, want, outcome); outcome.Decided() {
			require.GreaterOrEqual(t, slices.Min(outcome.Suspects), problem.ID(100))
		}
	}
}

func TestEachSearchKeepsToItsShare(t *testing.T) {
	for name, resolve := range map[string]verdict.Resolution{"sequential": verdict.LastWriterWins, "causal+": verdict.Siblings} {
		h := simulate.Run(simulate.Config{Store: simulate.Causal, Seed: 327, Operations: 1500, Clients: 5, Keys: 5, Values: 5, Resolve: resolve})
		for _, s := range Strategies {
			in := sessions.Input(t, h, name, resolve)
			if only(s.Name)(in); s.Share != onePass {
				require.True(t, in.Effort.Share(len(in.Ops), s.Share*5/4).Spend(int(in.Budget.Used())), s.Name)
			}
		}
	}
}
