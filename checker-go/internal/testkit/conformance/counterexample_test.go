package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// An exhibit is a counterexample with the whole history that it was cut from.
type exhibit struct {
	*verdict.Counterexample
	trial Trial
	whole *reference.Model
	level level.Level
}

func examine(trial Trial, l level.Level, c *verdict.Counterexample, tests ...func(exhibit) error) error {
	e := exhibit{c, trial, reference.New(trial.History, trial.Semantics), l}
	for _, test := range tests {
		if err := test(e); err != nil {
			return fmt.Errorf("%w\nfor %s in %v: %.2000s", err, l.Name, e.indexes(), e.Explanation)
		}
	}
	return nil
}

func eachExhibit(trial Trial, levels []level.Level, tests ...func(exhibit) error) error {
	return eachAnswer(trial, levels, func(l level.Level, answer *verdict.Level) error {
		if answer.Counterexample == nil {
			return nil
		}
		return examine(trial, l, answer.Counterexample, tests...)
	})
}

func (e exhibit) indexes() []int64 {
	var indexes []int64
	for _, op := range e.Ops {
		indexes = append(indexes, op.Index)
	}
	return indexes
}

// decide asks the reference while it can answer quickly, and then sop itself.
func (e exhibit) decide(cut Trial) (verdict.Validity, error) {
	if len(cut.History.Ops) <= 10 {
		return reference.New(cut.History, cut.Semantics).Decide(e.level), nil
	}
	v, err := check(cut, sop.Options{}, e.level)
	if err != nil {
		return verdict.Unknown, err
	}
	return v.Valid, nil
}

func failsByItself(e exhibit) error {
	cut := only(e.trial, e.indexes())
	if len(cut.History.Ops) != len(e.Ops) || !slices.IsSorted(e.indexes()) {
		return errors.New("the operations are not those of the history, in order")
	}
	var text bytes.Buffer
	if err := cut.History.WriteEDN(&text); err != nil {
		return err
	}
	keys := map[bool]history.KeyMode{true: history.KeysTuple, false: history.KeysSingle}[cut.History.Keyed]
	reread, err := history.Decode(context.Background(), &text, history.ReadOptions{Keys: keys})
	if err != nil {
		return err
	}
	answer, err := e.decide(cut)
	if err != nil || answer == verdict.Holds {
		return errors.Join(errors.New("the cut is no violation"), err)
	}
	v, err := check(Trial{History: reread, Semantics: cut.Semantics}, sop.Options{}, e.level)
	if err != nil || v.Valid != verdict.Violated {
		return errors.Join(errors.New("the cut is no violation once written and read again"), err)
	}
	return nil
}

// sourcesOf lists a reader's possible sources by the value that they offer.
func (e exhibit) sourcesOf(reader *history.Op) map[history.Value][]int64 {
	result, sources := e.whole.ResultOf(reader), map[history.Value][]int64{}
	if result.Initial || len(result.Values) > 1 && slices.Contains(result.Values, e.whole.Initial()) {
		sources[e.whole.Initial()] = []int64{verdict.Initial}
	}
	for _, u := range result.Sources {
		sources[u.Wrote] = append(sources[u.Wrote], u.Index)
	}
	return sources
}

// isMinimal applies where each reader of the counterexample has one source at most.
func isMinimal(e exhibit) error {
	indexes := e.indexes()
	var reads, sources []int64
	for _, index := range indexes {
		op := e.whole.Op(index)
		if op == nil || !reference.IsReader(op) {
			continue
		}
		for _, possible := range e.sourcesOf(op) {
			if len(possible) > 1 {
				return nil
			}
			sources = append(sources, possible...)
		}
		if op.Kind == history.Read {
			reads = append(reads, index)
		}
	}
	for _, source := range sources {
		if source != verdict.Initial && !slices.Contains(indexes, source) {
			return fmt.Errorf("the source %d is left out", source)
		}
	}
	// A cut can settle earlier than the whole did, so the final reads are fixed first.
	cut := only(e.trial, indexes)
	cut.Semantics.Settle = nil
	for i := range cut.History.Ops {
		// The cut numbers its keys anew, so the whole is asked about its own operation.
		op := &cut.History.Ops[i]
		original := e.whole.Op(op.Index)
		op.Final = original != nil && e.whole.Final(original)
	}
	for _, read := range reads {
		if answer, err := e.decide(without(cut, read)); err != nil || answer == verdict.Violated {
			return errors.Join(fmt.Errorf("the read %d can be dropped", read), err)
		}
	}
	if !e.Minimal {
		return errors.New("it is minimal, but does not say so")
	}
	return nil
}

func TestCounterexamplesFailByThemselves(t *testing.T) {
	t.Parallel()
	forAll(t, 300, tiny(3, 12), func(trial Trial, d dice) error { return eachExhibit(trial, d.Levels(), failsByItself) })
}

func TestACountListsTheUpdateThatHidesTheInitialValue(t *testing.T) {
	h := timeline(t, "c: W x 1 @0-1; R x nil @2-3; W x 2 @4-5; R x nil @6-7; W x 3 @8-9; R x nil @10-11", "d: W x nil @0-1", "e: W x nil @0-1")
	require.NoError(t, eachExhibit(Trial{History: h}, parseLevels("causal"), failsByItself, func(e exhibit) error {
		assert.Equal(t, verdict.TooFewSources, e.Proof[0].Because)
		return nil
	}))
}

func TestCounterexamplesAreMinimal(t *testing.T) {
	t.Parallel()
	forAll(t, 300, tiny(3, 14), func(trial Trial, d dice) error { return eachExhibit(trial, d.Levels(), isMinimal) })
}

func TestAnomaliesHaveTheirCommonNames(t *testing.T) {
	for _, example := range []struct {
		anomaly verdict.Anomaly
		level   string
		rows    []string
	}{
		{verdict.UnwrittenValue, "weak", []string{"c: W x 1 @0-1; R x 2 @2-3"}},
		{verdict.FutureRead, "linearizable", []string{"c: R x 1 @0-1", "d: W x 1 @2-3"}},
		{verdict.StaleRead, "linearizable", []string{"c: W x 1 @0-1; W x 2 @2-3", "d: R x 1 @4-5"}},
		{verdict.LostUpdate, "eventual", []string{"c: W x 1 @0-1", "d: F x nil @2-3"}},
		{verdict.ReadYourWrites, "pram", []string{"c: W x 1 @0-1; R x nil @2-3"}},
		{verdict.MonotonicReads, "pram", []string{"c: W x 1 @0-1", "d: R x 1 @2-3; R x nil @4-5"}},
		{verdict.MonotonicWrites, "pram", []string{"c: W x 1 @0-1; W y 1 @2-3", "d: R y 1 @4-5; R x nil @6-7"}},
		{verdict.WritesFollowReads, "causal", []string{"c: W x 1 @0-1", "d: R x 1 @2-3; W y 1 @4-5", "e: R y 1 @6-7; R x nil @8-9"}},
		{verdict.Divergence, "eventual", []string{"c: W x 1 @0-1; F x 1 @2-3", "d: W x 2 @0-1; F x 2 @2-3"}},
		{verdict.Cycle, "sequential", []string{"c: W x 1 @0-1; R y nil @2-3", "d: W y 1 @0-1; R x nil @2-3"}},
	} {
		v, err := check(Trial{History: timeline(t, example.rows...)}, sop.Options{}, level.MustParse(example.level))
		require.NoError(t, err)
		require.Equal(t, verdict.Violated, v.Valid, example.rows)
		assert.Equal(t, example.anomaly, v.Levels[0].Counterexample.Anomaly, example.rows)
	}
}
