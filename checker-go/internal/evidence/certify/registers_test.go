package certify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/sequential"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func TestOrderingsOfRegistersAreHeldToTheirLevel(t *testing.T) {
	const (
		stale   = "0 ok write 1; 0 ok write 2; 1 ok read 1"
		flicker = "0 ok write 1; 1 ok write 2; 2 ok read 1; 2 ok read 2; 2 ok read 1"
		both    = "0 ok write 1; 1 ok write 2; 2 ok read 2; 2 ok read 1"
	)
	total := func(ids ...problem.ID) problem.Ordering { return problem.Ordering{Serial: true, Total: ids} }
	readsFrom := func(sourcesAndReaders ...problem.ID) (o problem.Ordering) {
		for i := 0; i < len(sourcesAndReaders); i += 2 {
			o.ReadsFrom = append(o.ReadsFrom, problem.Edge{From: sourcesAndReaders[i], To: sourcesAndReaders[i+1]})
		}
		return o
	}
	for _, c := range []struct {
		ops, level string
		resolve    verdict.Resolution
		ordering   problem.Ordering
		complaint  string
	}{
		{ops: stale, level: "sequential", ordering: total(0, 2, 1)},
		{ops: stale, level: "linearizable", ordering: total(0, 2, 1), complaint: "rt puts operation 2 before operation 4"},
		{ops: stale, level: "sequential", ordering: total(0, 1, 2), complaint: "did not return it"},
		{ops: stale, level: "sequential", ordering: total(1, 0, 2), complaint: "casl puts"},
		{ops: stale, level: "sequential", ordering: total(0, 2), complaint: "is not in the order"},
		{ops: stale, level: "sequential", ordering: total(0, 2, 1, 1), complaint: "twice"},
		{ops: stale, level: "sequential", ordering: readsFrom(0, 2), complaint: "needs a total order"},
		{ops: stale, level: "causal+", ordering: readsFrom(0, 2)},
		{ops: stale, level: "causal+", ordering: readsFrom(1, 2), complaint: "did not return what"},
		{ops: stale, level: "weak", ordering: readsFrom(), complaint: "has no source"},
		{ops: "0 info write 1; 1 ok read nil", level: "linearizable", ordering: total(1)},
		{ops: "0 ok acquire nil; 1 ok acquire nil", level: "so/none", ordering: total(0, 1), complaint: "did not return it"},
		{ops: "0 ok write 1; 0 ok delete nil; 0 ok read nil", level: "pram", ordering: readsFrom(1, 2)},
		{ops: "0 ok write 1; 0 ok delete nil; 0 ok read nil", level: "pram", ordering: readsFrom(problem.Initial, 2), complaint: "initial value, but follows"},
		{ops: "0 ok write 1; 0 ok write 2; 0 ok read 1", level: "pram", ordering: readsFrom(0, 2), complaint: "stands between"},
		{ops: "0 ok read 1; 1 ok write 1", level: "causal+", ordering: readsFrom(1, 0)},
		{ops: "0 ok read 1; 1 ok write 1", level: "real-time-causal", ordering: readsFrom(1, 0), complaint: "began after it ended"},
		{ops: flicker, level: "causal", ordering: readsFrom(0, 2, 1, 3, 0, 4)},
		{ops: flicker, level: "causal+", ordering: readsFrom(0, 2, 1, 3, 0, 4), complaint: "no one order"},
		{ops: both, level: "causal+", ordering: readsFrom(1, 2, 0, 3)},
		{ops: both, level: "causal+", resolve: verdict.Max, ordering: readsFrom(1, 2, 0, 3), complaint: "would change its result"},
		{ops: both, level: "causal+", resolve: verdict.Siblings, ordering: readsFrom(1, 2, 0, 3), complaint: "would change its result"},
	} {
		p := sequential.Problem(t, verdict.Semantics{Resolve: c.resolve}, strings.Split(c.ops, "; ")...)
		err := certify.Check(t.Context(), p, level.MustParse(c.level), &c.ordering)
		if c.complaint == "" {
			assert.NoError(t, err, "%+v", c)
		} else {
			assert.ErrorContains(t, err, c.complaint, "%+v", c)
		}
	}
}
