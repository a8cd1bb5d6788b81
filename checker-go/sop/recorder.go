package sop

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"sop.example/sop/checker-go/history"
)

// A Recorder collects the operations of a test. It is safe for concurrent use,
// and the order of the calls that it receives is real time.
//
// A process is one client, which does one operation at a time. Processes, keys
// and values are numbers, strings, or anything else that can be written as EDN.
// They are compared by content, so int32(7) is 7, but 7.0 and "7" are not. Each
// key starts as nil, unless Semantics.Initial says otherwise.
//
// No method returns an error, so that a test's loop stays plain. The first
// mistake is kept, and History reports it.
type Recorder struct {
	began   time.Time
	mutex   sync.Mutex
	builder *history.Builder
	err     error
}

// NewRecorder returns an empty Recorder.
func NewRecorder() *Recorder {
	return &Recorder{began: time.Now(), builder: history.NewBuilder(true)}
}

// Read begins a read. End it with [Op.Observed].
func (r *Recorder) Read(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Read})
}

// FinalRead begins a read made after the store has settled. Without final
// reads, eventual consistency asks only that every value read was written.
func (r *Recorder) FinalRead(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Read, Final: true})
}

// Write begins a write. End it with [Op.OK].
func (r *Recorder) Write(process, key, value any) Op {
	return r.begin(process, key, history.Call{Kind: history.Write, Wrote: r.value(value)})
}

// CAS begins a compare-and-set. End it with [Op.OK] if it swapped, and with
// [Op.Observed] or [Op.Failed] if it did not.
func (r *Recorder) CAS(process, key, expected, value any) Op {
	return r.begin(process, key, history.Call{Kind: history.CAS, Read: r.value(expected), Wrote: r.value(value)})
}

// Fault notes that a fault such as "partition" begins, and returns a function
// to call when it ends. The report shades that period. No verdict depends on it.
func (r *Recorder) Fault(name string) (end func()) {
	note := func(f string) {
		r.record(func(now int64) error {
			r.builder.Nemesis(f, "nil", now)
			return nil
		})
	}
	note("start-" + name)
	return func() { note("stop-" + name) }
}

// History returns what has been recorded so far. An operation that has not ended
// is indeterminate. It fails if the Recorder was misused, or holds no operation.
func (r *Recorder) History() (*History, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.err != nil {
		return nil, fmt.Errorf("bad recording: %w", r.err)
	}
	h := r.builder.History()
	if len(h.Ops) == 0 {
		return nil, errors.New("no operation was recorded")
	}
	return h, nil
}

func (r *Recorder) begin(process, key any, call history.Call) Op {
	call.Process, call.Key = r.value(process), r.value(key)
	op := Op{recorder: r, kind: call.Kind}
	r.record(func(now int64) (err error) {
		call.Time = now
		op.id, err = r.builder.Invoke(call)
		return err
	})
	return op
}

// record runs one event under the lock, so that times agree with the order of events.
func (r *Recorder) record(event func(now int64) error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.err = cmp.Or(r.err, event(time.Since(r.began).Nanoseconds()))
}

func (r *Recorder) reject(err error) { r.record(func(int64) error { return err }) }

func (r *Recorder) value(v any) history.Value {
	if err := checkVisible(v); err != nil {
		r.reject(err)
		return history.Nil
	}
	value, err := r.builder.Values().Of(v)
	if err != nil {
		r.reject(err)
	}
	return value
}

// An Op is an operation that has begun. Call one of its methods, once.
type Op struct {
	recorder *Recorder
	id       int
	kind     history.Kind
}

// OK ends a write or a CAS that took effect.
func (op Op) OK() {
	if op.kind == history.Read {
		op.recorder.reject(errors.New("a read ends with Observed(value), not with OK"))
	}
	op.end(history.Result{Outcome: history.OK})
}

// Observed ends a read that returned value, or a CAS that did not swap because
// it found value. Pass nil for a key that does not exist.
func (op Op) Observed(value any) {
	if op.kind == history.Write {
		op.recorder.reject(errors.New("a write ends with OK, not with Observed"))
	}
	op.end(history.Result{Outcome: history.OK, Read: op.recorder.value(value), Missed: op.kind == history.CAS})
}

// Failed ends an operation that certainly did not take effect, and never will.
func (op Op) Failed() { op.end(history.Result{Outcome: history.Failed}) }

// Indeterminate ends an operation whose outcome is unknown, as after a timeout.
// It may take effect at any later time, or never. Its process may carry on.
func (op Op) Indeterminate() { op.end(history.Result{Outcome: history.Indeterminate}) }

func (op Op) end(result history.Result) {
	op.recorder.record(func(now int64) error {
		result.Time = now
		return op.recorder.builder.Complete(op.id, result)
	})
}
