package conformance

import (
	"cmp"
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// These tests put a tiny history, whose answer the reference knows, among many
// operations that cannot change that answer.

// plant has a run's first processes end with a tiny history on new keys, and
// also returns that piece by itself.
func plant(trial Trial, tiny *history.History) (whole, piece Trial) {
	h := *trial.History
	events, keys := int32(2*len(h.Ops)), int32(len(h.Keys))
	h.Ops, h.Keys, h.Keyed = slices.Clone(h.Ops), slices.Clone(h.Keys), true
	for key := range tiny.Keys {
		h.Keys = append(h.Keys, history.Int(int64(-1-key)))
	}
	for len(h.Processes) < len(tiny.Processes) {
		h.Processes = append(slices.Clip(h.Processes), history.Int(int64(-len(h.Processes))))
	}
	for _, op := range tiny.Ops {
		op.Index, op.Start, op.Key = op.Index+int64(events), op.Start+events, op.Key+keys
		if op.End != history.Never {
			op.End += events
		}
		h.Ops = append(h.Ops, op)
	}
	whole = Trial{History: &h, Semantics: trial.Semantics}
	return whole, only(whole, indexesOf(&h)[len(trial.History.Ops):])
}

// A search cannot exhaust a long run of repeated values, so it has to find the
// planted piece and exhaust that.
func TestPlantedPieceDecidesALongRun(t *testing.T) {
	t.Parallel()
	forAll(t, 40, func(d dice) Trial {
		config := randomConfig(d, random.Pick(d, simulate.OneCopy, simulate.Lagging, simulate.Causal), 400)
		config.Values, config.Timeouts = 4, 0
		return run(config)
	}, func(trial Trial, d dice) error {
		drafted := d.Registers(trial.Semantics, trial.History.Values, d.Between(4, 8), keysPerPiece)
		whole, piece := plant(trial, random.Record(history.NewBuilder(true), drafted))
		model := reference.New(piece.History, piece.Semantics)
		levels := parseLevels("real-time-causal causal+ pram")
		return errors.Join(agrees(whole, levels, model.Decide), eachExhibit(whole, levels, failsByItself, isProven))
	})
}

// The run by itself may be too hard to order. Only a search refutes the piece,
// because each of its reads has two possible sources.
func TestHardRunDoesNotHideAViolation(t *testing.T) {
	t.Parallel()
	piece := timeline(t, "c: W x 1 @0-1; W x 1 @2-3; W x 2 @4-5; W x 2 @6-7", "d: R x 2 @8-9; R x 1 @10-11")
	sequential := level.MustParse("sequential")
	for _, config := range []simulate.Config{
		{Store: simulate.OneCopy, Operations: 1000, Keys: 40, Values: 3},
		{Store: simulate.Causal, Operations: 400, Keys: 3, Values: 5},
	} {
		trial, _ := plant(run(config), piece)
		v, err := check(trial, sop.Options{}, sequential)
		require.NoError(t, err)
		require.Equal(t, verdict.Violated, v.Valid)
		require.NoError(t, examine(trial, sequential, v.Levels[0].Counterexample, failsByItself, isProven))
	}
}

// stretch has a new process write a new key many times before the event at a
// position. The first process writes that key too, before all else, so that the
// history does not fall into two parts.
func stretch(trial Trial, at int32) Trial {
	const writes = 600
	h := *trial.History
	key, process := int32(len(h.Keys)), int32(len(h.Processes))
	h.Keys, h.Processes = append(slices.Clip(h.Keys), history.Int(-1)), append(slices.Clip(h.Processes), history.Int(-1))
	write := func(process, start int32) history.Op {
		return history.Op{Kind: history.Write, Process: process, Key: key, Wrote: history.Int(int64(start)), Start: start, End: start + 1}
	}
	moved := func(position int32) int32 {
		switch {
		case position == history.Never:
			return position
		case position >= at:
			return position + 2 + 2*writes
		default:
			return position + 2
		}
	}
	h.Ops, h.Keyed = []history.Op{write(0, 0)}, true
	for _, op := range trial.History.Ops {
		op.Start, op.End = moved(op.Start), moved(op.End)
		h.Ops = append(h.Ops, op)
	}
	for i := range int32(writes) {
		h.Ops = append(h.Ops, write(process, at+2+2*i))
	}
	slices.SortFunc(h.Ops, func(a, b history.Op) int { return cmp.Compare(a.Start, b.Start) })
	for i := range h.Ops {
		h.Ops[i].Index = int64(h.Ops[i].Start)
	}
	return Trial{History: &h, Semantics: trial.Semantics}
}

func TestCauseLongBeforeTheEffect(t *testing.T) {
	t.Parallel()
	forAll(t, 150, tiny(4, 8), func(trial Trial, d dice) error {
		levels := d.SomeLevels(4)
		long := stretch(trial, d.Int32N(int32(2*len(trial.History.Ops))))
		return agrees(long, levels, reference.New(trial.History, trial.Semantics).Decide)
	})
}

// No reader wants x=1 by the time that c reads, but it must still lose to x=2.
func TestOldUpdateStillTakesPartInArbitration(t *testing.T) {
	trial := Trial{History: timeline(t, "c: W y 1 @0-1; W x 1 @2-3; R x 2 @10-11", "d: W x 2 @4-5; W y 2 @6-7; R y 1 @8-9")}
	for at := range int32(2 * len(trial.History.Ops)) {
		expect(t, stretch(trial, at), map[string]bool{"causal+": false, "causal": true})
	}
}
