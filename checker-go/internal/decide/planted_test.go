package decide_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/decide"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
)

// forgetsOverlap is an engine with a bug: it holds that a source must have ended before its reader began.
func forgetsOverlap(in *strategy.Input) problem.Outcome {
	sources := in.SourcesUnder(in.Level)
	for id := range problem.ID(len(in.Ops)) {
		if source := sources.Of[id]; sources.Known(id) && source != problem.Initial && !in.EndsBefore(source, id) {
			return problem.Violated(id)
		}
	}
	return problem.Undecided()
}

func TestABugInAnEngineIsAnInternalErrorAndNoVerdict(t *testing.T) {
	sound := search.Strategies
	t.Cleanup(func() { search.Strategies = sound })
	search.Strategies = slices.Concat(strategy.Table{{Name: "planted", Applies: strategy.Overwrites, Answers: strategy.No, Run: forgetsOverlap}}, sound)

	for _, values := range []int{0, 5} {
		h := simulate.Run(simulate.Config{Operations: 2000, Clients: 10, Keys: 2, Values: values})
		request := decide.Request{Levels: []level.Level{level.MustParse("linearizable")}, Required: "linearizable", Memory: limit.Memory(0)}
		v, err := decide.History(t.Context(), h, request)
		require.ErrorIs(t, err, limit.ErrInternal, "%+v", v)
	}
}
