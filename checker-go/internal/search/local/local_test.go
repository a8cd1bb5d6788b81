package local

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/verdict"
)

func TestFindsOrdersFarFromRealTime(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Buffered, Operations: 600, Clients: 20, Keys: 3, Values: 5, Timeouts: 0.03, FinalReads: true})
	for _, run := range []func(*strategy.Input) problem.Outcome{FromRealTime, FromAlignedSessions} {
		in := sessions.Input(t, h, "sequential", verdict.LastWriterWins)
		in.Budget = in.Effort.Share(len(in.Ops), 2000)
		sessions.RequireAnswer(t, in, verdict.Holds, run(in))
	}
}

func TestClaimsNothingWithoutAnOrder(t *testing.T) {
	sessions.Check(t, FromRealTime, []sessions.Case{{Name: "store buffering", Level: "sequential", Line: "w x 1, r y nil | w y 1, r x nil"}})
}

func TestAShiftFollowsTheGraphAndKnowsItsCost(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Roaming, Operations: 120, Keys: 2, Values: 3, Timeouts: 0.2})
	in := sessions.Input(t, h, "regular-sequential", verdict.LastWriterWins)
	s, dice := newSearch(in, func([]graph.Node, problem.Lists) {}), rand.New(rand.NewPCG(1, 1))
	s.budget = in.Effort.Unbounded()
	// cost replays the order, and has no use for the rings.
	cost := func() (wrong int32) {
		current := slices.Clone(in.Initials)
		for _, id := range graph.Operations(s.nodes, in.Problem) {
			c := &s.cells[id]
			wrong, current[c.key] = wrong+c.cost(current[c.key]), c.leaves(current[c.key])
		}
		return wrong
	}
	for range 500 {
		s.best, s.ties = shift{change: math.MaxInt32}, 0
		before := cost()
		s.try(dice.Int32N(s.ops), int32(dice.IntN(2)*2-1), reach{hops: 1 + dice.IntN(8), block: 20, distance: 50, mending: problem.Initial})
		if s.best.distance == 0 {
			continue
		}
		s.commit()
		require.Equal(t, before+s.best.change, cost())
		require.False(t, slices.ContainsFunc(in.Required().Edges, func(e problem.Edge) bool { return s.place[e.From] > s.place[e.To] }))
	}
}
