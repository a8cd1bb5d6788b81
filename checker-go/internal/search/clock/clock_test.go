package clock_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/clock"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/verdict"
)

func TestClocksAgreeWithSetsOfAncestors(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Causal, Operations: 150, Keys: 2, Timeouts: 0.1})
	in := sessions.Input(t, h, "causal", verdict.LastWriterWins)
	g := in.Required().Clone()
	g.AddReadsFrom(in.Sources())
	sweep, cycle := clock.NewSweep(in.Problem, g, in.Sources().Needed)
	require.Nil(t, cycle)
	ancestors := make([]map[problem.ID]bool, g.Nodes)
	for _, node := range sweep.Order {
		ancestors[node] = map[problem.ID]bool{}
		for _, before := range sweep.Predecessors.Of(node) {
			ancestors[node][before] = true
			maps.Copy(ancestors[node], ancestors[before])
		}
	}
	var updates []problem.ID
	require.True(t, sweep.Run(in.Budget, true, func(id problem.ID, past clock.Clock) bool {
		var visible, frontier []problem.ID
		for _, update := range updates {
			if require.Equal(t, ancestors[id][update], sweep.Sees(past, update)); ancestors[id][update] {
				visible = append(visible, update)
			}
		}
		require.Equal(t, len(visible), sweep.News(nil, past))
		visible = slices.DeleteFunc(visible, func(update problem.ID) bool { return in.Ops[update].Key != in.Ops[id].Key })
		for _, update := range visible {
			if !slices.ContainsFunc(visible, func(later problem.ID) bool { return ancestors[later][update] }) {
				frontier = append(frontier, update)
			}
		}
		require.ElementsMatch(t, frontier, sweep.Frontier(sweep.Latest(nil, in.Ops[id].Key, past, nil)))
		if in.Ops[id].Updates() {
			updates = append(updates, id)
		}
		return true
	}))
	require.Greater(t, len(updates), 40)
}

func TestUntickTakesBackATick(t *testing.T) {
	in := sessions.Input(t, sessions.Parse(t, "w x 1, w x 2, w y 1"), "causal", verdict.LastWriterWins)
	clocks := clock.New(in.Problem, len(in.Ops))
	first := clocks.Tick(0, nil)
	clocks.Tick(1, first)
	clocks.Untick()
	require.Equal(t, []problem.ID{0}, clocks.Latest(nil, in.Ops[0].Key, clocks.Tick(2, first), nil))
}
