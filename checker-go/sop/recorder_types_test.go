package sop_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// Each recording is linearizable if its last operation returns right, and not if it returns wrong.
func TestRecorderHasEachBuiltInType(t *testing.T) {
	for name, c := range map[string]struct {
		record       func(*sop.Recorder) sop.Op
		right, wrong any
	}{
		"register": {func(r *sop.Recorder) sop.Op {
			r.Write(0, "x", 1).OK()
			r.Delete(0, "x").OK()
			return r.Read(1, "x")
		}, nil, 1},
		"set": {func(r *sop.Recorder) sop.Op {
			r.Add(0, "x", "a").OK()
			r.Add(0, "x", "b").OK()
			r.Remove(0, "x", "a").OK()
			return r.Read(1, "x")
		}, map[string]struct{}{"b": {}}, []string{"a", "b"}},
		"counter": {func(r *sop.Recorder) sop.Op {
			r.Add(0, "x", 5).OK()
			r.Add(0, "x", int64(-2)).OK()
			return r.Read(1, "x")
		}, uint8(3), 5},
		"list": {func(r *sop.Recorder) sop.Op {
			r.Append(0, "x", byte(1)).OK()
			r.Append(0, "x", 2).OK()
			return r.FinalRead(1, "x")
		}, []int{1, 2}, []int{2, 1}},
		"string": {func(r *sop.Recorder) sop.Op {
			r.Write(0, "x", "a").OK()
			r.Append(0, "x", "b").OK()
			return r.Read(1, "x")
		}, "ab", "a"},
		"queue": {func(r *sop.Recorder) sop.Op {
			r.Enqueue(0, "x", 1).OK()
			r.Enqueue(0, "x", 2).OK()
			return r.Dequeue(1, "x")
		}, 1, 2},
		"unordered-queue": {func(r *sop.Recorder) sop.Op {
			r.Dequeue(1, "x").Observed(nil)
			r.Enqueue(0, "x", 1).OK()
			r.Enqueue(0, "x", 2).OK()
			return r.Drain(1, "x")
		}, []int{2, 1}, []int{2}},
	} {
		for want, result := range map[verdict.Validity]any{sop.Holds: c.right, sop.Violated: c.wrong} {
			h := recorded(t, func(r *sop.Recorder) { c.record(r).Observed(result) })
			v, err := sop.Check(t.Context(), h, sop.Options{Semantics: sop.Semantics{Model: name}})
			require.NoError(t, err, name)
			assert.Equal(t, want, v.Valid, name)
		}
	}
}

func TestRecorderHasLocks(t *testing.T) {
	var r sop.Recorder
	r.Acquire(0, "lock").OK()
	r.Acquire(1, "lock").Failed()
	r.Release(0, "lock").OK()
	r.Acquire(1, "lock").OK()
	h, err := r.History()
	require.NoError(t, err)
	assert.Equal(t, sop.Holds, answerFor(t, h, "linearizable"))

	r.Acquire(0, "lock").OK()
	h, err = r.History()
	require.NoError(t, err)
	assert.Equal(t, sop.Violated, answerFor(t, h, "linearizable"))
}

func TestRecorderTakesTheCallersTimes(t *testing.T) {
	for call, want := range map[int64]verdict.Validity{19: sop.Holds, 20: sop.Holds, 21: sop.Violated} {
		h := recorded(t, func(r *sop.Recorder) {
			r.Between(call, 30).Read(1, "x").Observed([]int{})
			r.Between(10, 20).Add(0, "x", 1).OK()
			r.Between(0, 1).Add(2, "x", 2) // It never ends, so it may take effect late.
			r.Between(40, 50).Read(1, "x").Observed([]int{1})
			r.Between(60, 70).Read(1, "x").Observed([]int{1, 2})
		})
		assert.Equal(t, want, answerFor(t, h, "linearizable"), call)
	}
}

func TestEveryProcessSurvivesSaving(t *testing.T) {
	for _, process := range []any{"nemesis", ":nemesis", edn.Keyword("nemesis"), edn.Symbol("nemesis"), "client", "", nil, -1, 1.5, true, []int{1, 2}, struct{ Node int }{1}} {
		h := recorded(t, func(r *sop.Recorder) {
			heal := r.Fault("partition")
			r.Write(0, "x", 1).OK()
			r.Write(0, "x", 2).Indeterminate()
			r.Write(process, "x", 3).Indeterminate()
			heal()
			r.Read(process, "x").Observed(nil)
		})
		var text bytes.Buffer
		require.NoError(t, h.WriteEDN(&text))
		saved, err := history.Decode(t.Context(), &text, history.ReadOptions{})
		if assert.NoError(t, err, "%#v", process) && assert.Len(t, saved.Ops, 4, "%#v", process) {
			assert.Len(t, saved.Nemesis, 2)
			assert.Equal(t, sop.Violated, answerFor(t, saved, "linearizable"))
		}
	}
}
