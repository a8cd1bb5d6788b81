package sop_test

import (
	"bytes"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func recorded(t *testing.T, record func(*sop.Recorder)) *sop.History {
	t.Helper()
	recorder := sop.NewRecorder()
	record(recorder)
	h, err := recorder.History()
	require.NoError(t, err)
	return h
}

func answerFor(t *testing.T, h *sop.History, level string) verdict.Validity {
	t.Helper()
	v, err := sop.Check(t.Context(), h, sop.Options{Levels: []string{level}})
	require.NoError(t, err)
	return v.Valid
}

func TestRecorderKeepsRealTimeAcrossGoroutines(t *testing.T) {
	const clients, rounds = 8, 200
	var mutex sync.Mutex
	store := map[int]any{}
	h := recorded(t, func(r *sop.Recorder) {
		var group sync.WaitGroup
		for client := range clients {
			group.Go(func() {
				for round := range rounds {
					key, value := round%3, [2]int{client, round}
					write := r.Write(client, key, value)
					mutex.Lock()
					store[key] = value
					mutex.Unlock()
					write.OK()

					read := r.Read(client, key)
					mutex.Lock()
					seen := store[key]
					mutex.Unlock()
					read.Observed(seen)
				}
			})
		}
		group.Wait()
	})
	assert.Len(t, h.Ops, 2*clients*rounds)
	assert.Equal(t, sop.Holds, answerFor(t, h, "linearizable"))
}

func TestRecorderOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		record func(*sop.Recorder)
		level  string
		want   verdict.Validity
	}{
		"an indeterminate write may land late": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).Indeterminate()
			r.Read(0, "x").Observed(nil)
			r.Read(0, "x").Observed(1)
		}, "linearizable", sop.Holds},
		"a write that never ends is indeterminate": {func(r *sop.Recorder) {
			r.Write(0, "x", 1)
			r.Read(1, "x").Observed(1)
		}, "linearizable", sop.Holds},
		"a failed write never lands": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).Failed()
			r.Read(1, "x").Observed(1)
		}, "weak", sop.Violated},
		"a CAS that swapped read what it expected": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).OK()
			r.CAS(0, "x", 2, 3).OK()
		}, "weak", sop.Violated},
		"a CAS that missed is a read": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).OK()
			r.CAS(1, "x", 1, 2).Observed(nil)
		}, "linearizable", sop.Violated},
		"a plain read may lag for ever": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).OK()
			r.Read(1, "x").Observed(nil)
		}, "eventual", sop.Holds},
		"a final read may not": {func(r *sop.Recorder) {
			r.Write(0, "x", 1).OK()
			r.FinalRead(1, "x").Observed(nil)
		}, "eventual", sop.Violated},
	} {
		t.Run(name, func(t *testing.T) {
			h := recorded(t, c.record)
			assert.Equal(t, c.want, answerFor(t, h, c.level))

			var edn bytes.Buffer
			require.NoError(t, h.WriteEDN(&edn))
			saved, err := history.Decode(t.Context(), &edn, history.ReadOptions{})
			require.NoError(t, err)
			assert.Equal(t, c.want, answerFor(t, saved, c.level), "once saved as EDN")
		})
	}
}

func TestRecorderComparesValuesByContent(t *testing.T) {
	type point struct{ X, Y int }
	seven := 7
	for name, c := range map[string]struct {
		wrote, read any
		want        verdict.Validity
	}{
		"integers of two types": {int32(7), uint64(7), sop.Holds},
		"a pointer":             {7, &seven, sop.Holds},
		"bytes":                 {[]byte("a"), []byte("a"), sop.Holds},
		"structs":               {point{1, 2}, point{1, 2}, sop.Holds},
		"maps":                  {map[string]int{"a": 1, "b": 2}, map[string]int{"b": 2, "a": 1}, sop.Holds},
		"other bytes":           {[]byte("a"), []byte("b"), sop.Violated},
		"other structs":         {point{1, 2}, point{2, 1}, sop.Violated},
		"a float":               {7, 7.0, sop.Violated},
		"a string":              {7, "7", sop.Violated},
		"strings of raw bytes":  {"\xfe", "\xff", sop.Violated},
		"times a moment apart":  {time.Unix(0, 1), time.Unix(0, 2), sop.Violated},
		"large integers":        {uint64(1 << 63), uint64(1<<63 + 1), sop.Violated},
	} {
		t.Run(name, func(t *testing.T) {
			h := recorded(t, func(r *sop.Recorder) {
				r.Write(0, "x", c.wrote).OK()
				r.Read(0, "x").Observed(c.read)
			})
			assert.Equal(t, c.want, answerFor(t, h, "linearizable"))
		})
	}
}

func TestRecorderReportsItsFirstMisuse(t *testing.T) {
	type secret struct{ hidden int }
	type link struct{ Next *link }
	loop := &link{}
	loop.Next = loop
	for want, record := range map[string]func(*sop.Recorder){
		"no operation was recorded":    func(r *sop.Recorder) { r.Fault("partition")() },
		"a read ends with Observed":    func(r *sop.Recorder) { r.Read(0, "x").OK() },
		"a write ends with OK":         func(r *sop.Recorder) { r.Write(0, "x", 1).Observed(1) },
		"hidden of sop_test.secret is": func(r *sop.Recorder) { r.Write(0, "x", []secret{{1}}).OK() },
		"is not UTF-8":                 func(r *sop.Recorder) { r.Write(0, "x", []string{"\xff"}).OK() },
		"contains itself":              func(r *sop.Recorder) { r.Write(0, "x", loop).OK() },
		"cannot write a chan int":      func(r *sop.Recorder) { r.Write(0, "x", make(chan int)).OK() },
		"an add ends with OK":          func(r *sop.Recorder) { r.Add(0, "x", 1).Observed(1) },
		"a dequeue ends with Observed": func(r *sop.Recorder) { r.Dequeue(0, "x").OK() },
		"a drain returns a collection": func(r *sop.Recorder) { r.Drain(0, "x").Observed(1) },
		"returns before it is called":  func(r *sop.Recorder) { r.Between(2, 1).Delete(0, "x").OK() },
		"mixes times": func(r *sop.Recorder) {
			r.Between(1, 2).Delete(0, "x").OK()
			r.Delete(0, "x").OK()
		},
		"has not completed": func(r *sop.Recorder) {
			r.Write(0, "x", 1)
			r.Read(0, "x").OK()
		},
		"already complete": func(r *sop.Recorder) {
			op := r.Write(0, "x", 1)
			op.OK()
			op.Failed()
		},
	} {
		recorder := sop.NewRecorder()
		record(recorder)
		_, err := recorder.History()
		assert.ErrorContains(t, err, want)
	}
}

func TestRecorderNotesFaults(t *testing.T) {
	h := recorded(t, func(r *sop.Recorder) {
		heal := r.Fault("partition")
		r.Write(0, "x", 1).Indeterminate()
		heal()
	})
	require.Len(t, h.Nemesis, 2)
	assert.Equal(t, "start-partition", h.Nemesis[0].F)
	assert.Equal(t, "stop-partition", h.Nemesis[1].F)
	assert.Less(t, h.Nemesis[0].Position, h.Ops[0].Start)
	assert.Less(t, h.Ops[0].End, h.Nemesis[1].Position)
}
