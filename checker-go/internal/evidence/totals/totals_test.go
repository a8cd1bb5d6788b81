package totals_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/totals"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/verdict"
)

// totalsOf runs operations one after another, 10 ms apart. Each is "add 1 info" or "read [1 2]".
func totalsOf(t *testing.T, model string, ops ...string) *verdict.Totals {
	t.Helper()
	kinds := map[string]history.Kind{"add": history.Add, "remove": history.Remove, "read": history.Read, "enqueue": history.Enqueue}
	b := history.NewBuilder(false)
	for i, op := range ops {
		verb, text, _ := strings.Cut(op, " ")
		result := history.Result{Time: int64(10*i+1) * 1e6}
		for suffix, outcome := range map[string]history.Outcome{" info": history.Indeterminate, " fail": history.Failed} {
			if rest, has := strings.CutSuffix(text, suffix); has {
				text, result.Outcome = rest, outcome
			}
		}
		value, err := b.Values().Parse(text)
		require.NoError(t, err)
		kind, known := kinds[verb]
		if result.Read = value; !known {
			kind = history.Dequeue
		}
		id, err := b.Invoke(history.Call{Process: history.Int(int64(i)), Kind: kind, Wrote: value, Drain: verb == "drain", Time: int64(10*i) * 1e6})
		require.NoError(t, err)
		require.NoError(t, b.Complete(id, result))
	}
	h := b.History()
	h.Timed = true
	p, err := problem.Compile(h, verdict.Semantics{Model: model})
	require.NoError(t, err)
	return totals.Of(p)
}

func of(elements ...string) verdict.Tally {
	return verdict.Tally{Count: len(elements), Elements: elements}
}

func TestSet(t *testing.T) {
	got := totalsOf(t, "set", "add 1", "add 2", "add 3 info", "add 4 info", "add 5", "add 6", "remove 6", "add 7 fail",
		"read [1 5]", "read [1 1 2 3 9]")
	latencies := func(low, high time.Duration) []verdict.Quantile {
		return []verdict.Quantile{{At: 0, Latency: low}, {At: 0.5, Latency: low}, {At: 0.95, Latency: high}, {At: 0.99, Latency: high}, {At: 1, Latency: high}}
	}
	assert.Equal(t, &verdict.Totals{
		Attempted: 7, Acknowledged: 4, OK: 3, Lost: of("5"), Unexpected: of("9"), Recovered: of("3"), Duplicated: of("1"),
		Visibility: &verdict.Visibility{
			Stable: 3, Removed: 1, Stale: of("2"), NeverRead: of("4", "7"),
			StableLatencies: latencies(0, 69*time.Millisecond), LostLatencies: latencies(39*time.Millisecond, 39*time.Millisecond),
		},
	}, got)
}

func TestQueueCountsCopies(t *testing.T) {
	ops := []string{"enqueue 1", "enqueue 1", "enqueue 2", "enqueue 3 info", "enqueue 4 info", "dequeue 2", "dequeue 9", "dequeue nil info"}
	assert.Equal(t, &verdict.Totals{
		Attempted: 5, Acknowledged: 3, OK: 3, Drained: true,
		Lost: of("1"), Unexpected: of("9", "9"), Recovered: of("3"), Duplicated: of("2"),
	}, totalsOf(t, "queue", append(ops, "drain [1 2 3 9]")...))
	assert.False(t, totalsOf(t, "unordered-queue", ops...).Drained)
	assert.Nil(t, totalsOf(t, "counter", "add 1", "read 1"))
}

// The linear pass must agree with asking, of every element, what every read showed.
func TestSetAgreesWithTheDefinition(t *testing.T) {
	seen := map[string]int{}
	for seed := range 400 {
		trial := random.Tiny("set", 6, 16)(random.Seeded(seed))
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		h, want := trial.History, map[string]int{}
		for i := range h.Ops {
			if fate := fateOf(h, i); fate != "" {
				want[fate]++
				seen[fate]++
			}
		}
		got := totals.Of(p)
		v := got.Visibility
		require.Equal(t, fmt.Sprint(want["lost"], want["stale"], want["stale"]+want["stable"], want["never read"], want["removed"]),
			fmt.Sprint(got.Lost.Count, v.Stale.Count, v.Stable, v.NeverRead.Count, v.Removed), "%s", trial)
	}
	assert.Len(t, seen, 5)
}

// fateOf follows the element of Ops[i], if that is its last add.
func fateOf(h *history.History, i int) string {
	add, known, present, absent, removed := &h.Ops[i], history.Never, int32(-1), int32(-1), false
	if add.Kind != history.Add {
		return ""
	}
	for j, op := range h.Ops {
		elements, _ := h.Values.Elements(op.Read)
		switch same := op.Wrote == add.Wrote; {
		case op.Key != add.Key:
		case op.Kind == history.Add && same && j > i:
			return ""
		case op.Kind == history.Remove:
			removed = removed || same && op.Outcome != history.Failed
		case op.Outcome != history.OK || op.End < add.Start:
		case op.Kind == history.Add && same:
			known = min(known, op.End)
		case slices.Contains(elements, add.Wrote):
			known, present = min(known, op.End), op.Start
		case op.Kind == history.Read:
			absent = op.Start
		}
	}
	switch {
	case removed:
		return "removed"
	case present > absent && absent > known:
		return "stale"
	case present > absent:
		return "stable"
	case absent > known:
		return "lost"
	default:
		return "never read"
	}
}
