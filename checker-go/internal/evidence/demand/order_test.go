package demand_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
)

// The rules rest on Holds. They are tested with the proofs that they yield, in package explain.
func TestBeforeIsTheClosureOfTheRequiredEdgesAndTheFacts(t *testing.T) {
	for seed := range 200 {
		d := random.Seeded(seed)
		trial, l := random.Tiny(random.Pick(d, "set", "queue"), 4, 12)(d), random.Pick(d, d.Levels()...)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		if len(p.Ops) == 0 {
			continue
		}
		model, size := reference.New(trial.History, trial.Semantics), demand.ID(len(p.Ops))
		op := func(id demand.ID) *history.Op { return model.Op(p.Index(id)) }
		facts := []demand.Fact{{From: d.Int32N(size), To: d.Int32N(size)}, {From: d.Int32N(size), To: d.Int32N(size)}}
		isEdge := func(a, b demand.ID) bool {
			// A total order that never goes against real time follows it.
			return model.Requires(l, op(a), op(b)) || l.Requires(level.RealTime) && reference.EndsBefore(op(a), op(b)) ||
				slices.Contains(facts, demand.Fact{From: a, To: b})
		}
		order := demand.NewOrder(p, l).With(facts)
		for from := range size {
			reached, stack := make([]bool, size), []demand.ID{from}
			for len(stack) > 0 {
				a := stack[0]
				stack = stack[1:]
				for b := range size {
					if !reached[b] && isEdge(a, b) {
						reached[b], stack = true, append(stack, b)
					}
				}
			}
			for to := range size {
				f := demand.Fact{From: from, To: to}
				require.Equal(t, reached[to], order.Holds(f), "%s, %v, %v on\n%s", l.Name, facts, f, trial)
				if !reached[to] {
					continue
				}
				at := from
				for _, link := range order.Why(f) {
					require.True(t, link.From == at && isEdge(link.From, link.To), "%s, %v, %v on\n%s", l.Name, facts, f, trial)
					at = link.To
				}
				require.Equal(t, to, at)
			}
		}
	}
}
