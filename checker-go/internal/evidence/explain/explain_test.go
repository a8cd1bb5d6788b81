package explain

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func staleReadAtTheEnd(t *testing.T) Violation {
	t.Helper()
	p, err := problem.Compile(simulate.Run(simulate.Config{Operations: 500, Values: 5, StaleRead: true}), verdict.Semantics{})
	require.NoError(t, err)
	l := level.MustParse("linearizable")
	result := search.NewTask(p, l).Attempt(limit.Effort{Context: t.Context(), Memory: limit.Memory(0)})
	require.Equal(t, verdict.Violated, result.Valid)
	return Violation{Level: l, Refuted: l, Part: result.Part, Suspects: result.Suspects}
}

func TestOneSourceStandsForAllThatWereOverwritten(t *testing.T) {
	v := staleReadAtTheEnd(t)
	c, err := Counterexample(t.Context(), v, limit.Memory(0))
	require.NoError(t, err)
	assert.Equal(t, verdict.StaleRead, c.Anomaly)
	assert.Len(t, c.Ops, 3)
	require.Len(t, c.Candidates, 1)
	assert.Len(t, c.Candidates[0].Alike, len(v.Part.Providers(v.Part.Ops[v.Suspects[0]].Wants))-1)
}

func TestAStoppedShrinkSaysSo(t *testing.T) {
	v := staleReadAtTheEnd(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c, err := Counterexample(ctx, v, limit.Memory(0))
	require.NoError(t, err)
	assert.True(t, c.Unshrunk)
	assert.False(t, c.Minimal)
	assert.Equal(t, v.Part.Index(v.Suspects[0]), c.Culprit)
	assert.Contains(t, c.Summary, "--timeout")
}
