package sop_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// inTurn makes a history of one register from steps such as "0 write 1", each of
// which ends before the next begins.
func inTurn(t *testing.T, steps ...string) *sop.History {
	t.Helper()
	var text strings.Builder
	for _, step := range steps {
		fields := strings.SplitN(step, " ", 3)
		for _, kind := range []string{"invoke", "ok"} {
			fmt.Fprintf(&text, "{:type :%s, :process %s, :f :%s, :value %s}\n", kind, fields[0], fields[1], fields[2])
		}
	}
	h, err := history.Decode(t.Context(), strings.NewReader(text.String()), history.ReadOptions{Keys: history.KeysSingle})
	require.NoError(t, err)
	return h
}

func TestWarnings(t *testing.T) {
	const knossos, initial, siblings = "--nil-reads ignore", "--initial 0", "--resolve siblings"
	const future, noFinal, vacuous = "had not begun", "no final reads", "nothing could violate"
	for _, c := range []struct {
		steps     []string
		semantics sop.Semantics
		want      []string
	}{
		{steps: []string{"0 write 1", "1 read 1"}, want: []string{noFinal}},
		{steps: []string{"0 write 1"}, want: []string{vacuous}},
		{steps: []string{"0 write 1", "1 read nil"}, want: []string{noFinal, knossos}},
		{steps: []string{"0 write 1", "0 read nil"}, want: []string{noFinal, knossos}},
		// Knossos would find the second stale read.
		{steps: []string{"0 write 1", "1 read nil", "0 write 2", "1 read 1"}, want: []string{noFinal}},
		{steps: []string{"1 read 1", "0 write 1"}, want: []string{noFinal, future, "--initial 1"}},
		{steps: []string{"1 read 0"}, want: []string{initial}},
		{steps: []string{"1 read 0"}, semantics: sop.Semantics{Initial: "0"}, want: []string{noFinal}},
		{steps: []string{"0 write 1", "1 read 1", "1 read 7"}},
		{steps: []string{"0 write 1", "1 write 2", "2 read #{1 2}"}, want: []string{siblings, "--model set"}},
	} {
		v, err := sop.Check(t.Context(), inTurn(t, c.steps...), sop.Options{Semantics: c.semantics})
		require.NoError(t, err)
		require.Len(t, v.Warnings, len(c.want), c.steps)
		for i, want := range c.want {
			assert.Contains(t, v.Warnings[i], want, c.steps)
		}
	}
}

func TestUnusableOptionsAndHistoriesAreRefused(t *testing.T) {
	h := inTurn(t, "0 write 1", `0 write "a"`)
	for want, options := range map[string]sop.Options{
		"unknown level":        {Levels: []string{"strong"}},
		"unknown relationship": {Require: "so/soon"},
		"needs a bound":        {Levels: []string{"bounded-staleness"}},
		"--initial":            {Semantics: sop.Semantics{Initial: "[1"}},
		"must not be negative": {Semantics: sop.Semantics{StalenessWrites: new(-1)}},
		"need a :time":         {Semantics: sop.Semantics{Settle: new(time.Second)}},
		"have an order":        {Semantics: sop.Semantics{Resolve: sop.Max}},
	} {
		_, err := sop.Check(t.Context(), h, options)
		require.ErrorContains(t, err, want)
		require.NotErrorIs(t, err, sop.ErrInternal)
	}
	_, err := sop.Check(t.Context(), &sop.History{}, sop.Options{})
	assert.ErrorContains(t, err, "nothing to check")
}

func TestAHardLevelStarvesNoOther(t *testing.T) {
	h := simulate.Run(simulate.Config{Store: simulate.Causal, Seed: 327, Operations: 3000, Keys: 5, Values: 5, Clients: 5})
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	v, err := sop.Check(ctx, h, sop.Options{Progress: func(p sop.Progress) {
		if p.Decided == p.Total-1 {
			cancel(context.DeadlineExceeded)
		}
	}})
	require.NoError(t, err)
	assert.Equal(t, sop.Violated, v.Valid)
	assert.Equal(t, []string{"causal+"}, v.Strongest)
	assert.Equal(t, verdict.Timeout, v.Level("sequential").Reason)
	assert.Contains(t, v.Level("sequential").Advice, "Unique values or tags")
}

func TestTheMemoryLimitGivesUnknown(t *testing.T) {
	v, err := sop.Check(t.Context(), simulate.Run(simulate.Config{Operations: 60_000}), sop.Options{MaxMemory: 1 << 20})
	require.NoError(t, err)
	for _, l := range v.Levels {
		assert.Equal(t, verdict.OutOfMemory, l.Reason)
		assert.Contains(t, l.Advice, "--max-memory")
	}
	assert.Positive(t, v.Stats.Operations)
}
