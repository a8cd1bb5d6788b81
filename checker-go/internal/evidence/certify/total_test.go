package certify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/terse"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func TestTotalOrdersOfTheOtherTypes(t *testing.T) {
	const (
		staleSet  = "0 :invoke :add 1 | 0 :ok :add 1 | 1 :invoke :read nil | 1 :ok :read #{}"
		finalSet  = "0 :invoke :add 1 | 0 :ok :add 1 | 1 :invoke :read nil, :final? true | 1 :ok :read #{}"
		lostAdd   = "0 :invoke :add 2 | 0 :info :add 2 | 1 :invoke :read nil | 1 :ok :read 2"
		twoItems  = "0 :invoke :enqueue 1 | 0 :ok :enqueue 1 | 0 :invoke :enqueue 2 | 0 :ok :enqueue 2 | "
		openTaker = twoItems + "1 :invoke :dequeue nil | 1 :info :dequeue nil | 2 :invoke :dequeue nil | 2 :ok :dequeue 2"
		drained   = twoItems + "1 :invoke :drain nil | 1 :ok :drain [1 2]"
	)
	for _, c := range []struct {
		model, events, level string
		order                []problem.ID
		took                 history.Value
		fault                string
	}{
		{model: "set", events: staleSet, level: "sequential", order: []problem.ID{1, 0}},
		{model: "set", events: staleSet, level: "linearizable", order: []problem.ID{1, 0}, fault: "rt puts"},
		{model: "set", events: staleSet, level: "sequential", order: []problem.ID{0, 1}, fault: "does not fit"},
		{model: "set", events: staleSet, level: "sequential", order: []problem.ID{1}, fault: "is not in the order"},
		{model: "set", events: staleSet, level: "sequential", order: []problem.ID{1, 0, 0}, fault: "twice"},
		{model: "set", events: finalSet, level: "sequential", order: []problem.ID{1, 0}, fault: "final puts"},
		{model: "counter", events: lostAdd, level: "linearizable", order: []problem.ID{0, 1}},
		{model: "counter", events: lostAdd, level: "linearizable", order: []problem.ID{1}, fault: "does not fit"},
		{model: "queue", events: openTaker, level: "linearizable", order: []problem.ID{0, 1, 2, 3}, took: history.Int(1)},
		{model: "queue", events: openTaker, level: "linearizable", order: []problem.ID{0, 1, 2, 3}, fault: "does not say what"},
		{model: "queue", events: openTaker, level: "linearizable", order: []problem.ID{0, 1, 2, 3}, took: history.Int(2), fault: "does not fit"},
		{model: "queue", events: openTaker, level: "linearizable", order: []problem.ID{0, 1, 3}, fault: "does not fit"},
		{model: "unordered-queue", events: openTaker, level: "linearizable", order: []problem.ID{0, 1, 3}},
		{model: "unordered-queue", events: drained, level: "linearizable", order: []problem.ID{0, 1, 2, 3, 4}},
		{model: "unordered-queue", events: drained, level: "linearizable", order: []problem.ID{0, 1, 3, 2, 4}, fault: "rt puts"},
	} {
		h, err := history.Decode(t.Context(), strings.NewReader(terse.Events(c.events)), history.ReadOptions{Model: c.model})
		require.NoError(t, err)
		p, err := problem.Compile(h, verdict.Semantics{})
		require.NoError(t, err)
		ordering := &problem.Ordering{Serial: true, Total: c.order, Took: map[problem.ID]history.Value{2: c.took}}
		if err = certify.Check(t.Context(), p, level.MustParse(c.level), ordering); c.fault == "" {
			assert.NoError(t, err, "%+v", c)
		} else {
			assert.ErrorContains(t, err, c.fault, "%+v", c)
		}
	}
}
