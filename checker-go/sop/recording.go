package sop

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"sop.example/sop/checker-go/history"
)

// A recording is what a Recorder shares with its views and its operations.
type recording struct {
	began  time.Time
	values valueTable

	mutex sync.Mutex
	// builder has the events on the recorder's clock, and timed those on the caller's.
	builder *history.Builder
	timed   []timedOp
	err     error
}

type timedOp struct {
	call     history.Call
	returned int64
	result   *history.Result
}

func newRecording() *recording {
	builder := history.NewBuilder(true)
	return &recording{began: time.Now(), builder: builder, values: valueTable{Values: builder.Values()}}
}

// record runs one event under the lock, so that times agree with the order of events.
func (r *recording) record(event func(now int64) error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.err = cmp.Or(r.err, event(time.Since(r.began).Nanoseconds()))
}

func (r *recording) reject(err error) {
	if err != nil {
		r.record(func(int64) error { return err })
	}
}

func (r *recording) value(v any) history.Value {
	value, err := r.values.of(v)
	r.reject(err)
	return value
}

func (r *recording) note(fault string) {
	r.record(func(now int64) error {
		r.builder.Nemesis(fault, "nil", now)
		return nil
	})
}

// invoke returns the builder's id for the operation, or the complement of its place in timed.
func (r *recording) invoke(call history.Call, times *[2]int64) (id int) {
	r.record(func(now int64) (err error) {
		if times == nil {
			call.Time = now
			id, err = r.builder.Invoke(call)
			return err
		}
		call.Time = times[0]
		id, r.timed = ^len(r.timed), append(r.timed, timedOp{call: call, returned: times[1]})
		return nil
	})
	return id
}

func (r *recording) complete(id int, result history.Result) {
	r.record(func(now int64) error {
		if result.Time = now; id >= 0 {
			return r.builder.Complete(id, result)
		}
		op := &r.timed[^id]
		if op.result != nil {
			return fmt.Errorf("operation %d is already complete", ^id)
		}
		result.Time = op.returned
		op.result = new(result)
		return nil
	})
}

func (r *recording) history() (*History, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	h := r.builder.History()
	switch {
	case r.err != nil || len(r.timed) == 0:
		return h, r.err
	case len(h.Ops)+len(h.Nemesis) > 0:
		return nil, errors.New("it mixes times given to Between with operations or faults on the recorder's own clock")
	}
	timeline := r.builder.Timeline()
	for _, op := range r.timed {
		if err := timeline.Add(op.call, op.result); err != nil {
			return nil, err
		}
	}
	return timeline.History()
}
