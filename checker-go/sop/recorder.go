package sop

import (
	"errors"
	"fmt"
	"sync"

	"sop.example/sop/checker-go/history"
)

// A Recorder collects the operations of a test, on any one built-in data type. It
// is safe for concurrent use, and the order of the calls that it receives is real
// time. The zero Recorder is ready to use.
//
// A process is one client, which does one operation at a time. Each key starts as
// nil or empty, unless Semantics.Initial says otherwise.
//
// Processes, keys and values are numbers, strings, or anything else that can be
// written as EDN. Two are equal if [reflect.DeepEqual] says so, or if they differ
// only in these ways, at any depth:
//   - in the type of an integer, or of a float that prints alike: int32(7) is 7,
//     but 7.0 and "7" are not;
//   - in the name of a type that is not a struct, or as an array does from a slice;
//   - as a pointer does from what it points to;
//   - as a nil pointer, slice or map does from nil;
//   - in the zone or the monotonic reading of a time;
//   - as a value with MarshalEDN does from the int, string or nil that it writes.
//
// Any other two stay apart, or else History refuses the recording.
//
// No method returns an error, so that a test's loop stays plain. The first
// mistake is kept, and History reports it.
type Recorder struct {
	once      sync.Once
	recording *recording
	// times, if set, are those that the caller gave.
	times *[2]int64
}

// NewRecorder returns an empty Recorder.
func NewRecorder() *Recorder {
	r := new(Recorder)
	r.shared()
	return r
}

func (r *Recorder) shared() *recording {
	r.once.Do(func() {
		if r.recording == nil {
			r.recording = newRecording()
		}
	})
	return r.recording
}

// Between returns a view of the recorder whose operations have the given call and
// return times, and may be recorded in any order. Equal times overlap. If one
// operation of a recording has such times, all must.
func (r *Recorder) Between(call, returned int64) *Recorder {
	return &Recorder{recording: r.shared(), times: &[2]int64{call, returned}}
}

// Read begins a read of a register, a set, a counter, a list or a string. End it
// with [Op.Observed].
func (r *Recorder) Read(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Read})
}

// FinalRead begins a read made after the store has settled. Without final
// reads, eventual consistency asks only that every value read was written.
func (r *Recorder) FinalRead(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Read, Final: true})
}

// Write begins a write of a register or a string. End it with [Op.OK].
func (r *Recorder) Write(process, key, value any) Op {
	return r.update(process, key, history.Write, value)
}

// CAS begins a compare-and-set. End it with [Op.OK] if it swapped, and with
// [Op.Observed] or [Op.Failed] if it did not.
func (r *Recorder) CAS(process, key, expected, value any) Op {
	return r.begin(process, key, history.Call{Kind: history.CAS, Read: r.shared().value(expected), Wrote: r.shared().value(value)})
}

// Delete begins to make a register nil, or a string empty. End it with [Op.OK].
func (r *Recorder) Delete(process, key any) Op { return r.update(process, key, history.Delete, nil) }

// Add begins to add an element to a set, or an amount of either sign to a
// counter. End it with [Op.OK].
func (r *Recorder) Add(process, key, value any) Op { return r.update(process, key, history.Add, value) }

// Remove begins to remove an element from a set. End it with [Op.OK].
func (r *Recorder) Remove(process, key, element any) Op {
	return r.update(process, key, history.Remove, element)
}

// Append begins to append an element to a list, or text to a string. End it with [Op.OK].
func (r *Recorder) Append(process, key, value any) Op {
	return r.update(process, key, history.Append, value)
}

// Enqueue begins to put an element in a queue. End it with [Op.OK]. The order of
// a queue's elements counts only if Semantics.Model is "queue".
func (r *Recorder) Enqueue(process, key, element any) Op {
	return r.update(process, key, history.Enqueue, element)
}

// Dequeue begins to take an element from a queue. End it with [Op.Observed], of
// nil if the queue was empty.
func (r *Recorder) Dequeue(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Dequeue})
}

// Drain begins to take elements until a queue is empty, once the store has
// settled. End it with [Op.Observed], of a slice of what it took.
func (r *Recorder) Drain(process, key any) Op {
	return r.begin(process, key, history.Call{Kind: history.Dequeue, Drain: true})
}

// Acquire begins to take a lock. End it with [Op.OK], or with [Op.Failed] if it was refused.
func (r *Recorder) Acquire(process, key any) Op { return r.update(process, key, history.Acquire, nil) }

// Release begins to free a lock. End it with [Op.OK].
func (r *Recorder) Release(process, key any) Op { return r.update(process, key, history.Release, nil) }

// Fault notes that a fault such as "partition" begins, and returns a function
// to call when it ends. The report shades that period. No verdict depends on it.
func (r *Recorder) Fault(name string) (end func()) {
	r.shared().note("start-" + name)
	return func() { r.shared().note("stop-" + name) }
}

// History returns what has been recorded so far. An operation that has not ended
// is indeterminate. It fails if the Recorder was misused, or holds no operation.
func (r *Recorder) History() (*History, error) {
	h, err := r.shared().history()
	if err != nil {
		return nil, fmt.Errorf("bad recording: %w", err)
	}
	if len(h.Ops) == 0 {
		return nil, errors.New("no operation was recorded")
	}
	return h, nil
}

func (r *Recorder) update(process, key any, kind history.Kind, argument any) Op {
	return r.begin(process, key, history.Call{Kind: kind, Wrote: r.shared().value(argument)})
}

func (r *Recorder) begin(process, key any, call history.Call) Op {
	shared := r.shared()
	call.Process, call.Key = shared.value(process), shared.value(key)
	return Op{shared, shared.invoke(call, r.times), call.Kind}
}

// An Op is an operation that has begun. Call one of its methods, once.
type Op struct {
	recording *recording
	id        int
	kind      history.Kind
}

func (op Op) returnsValue() bool { return op.kind == history.Read || op.kind == history.Dequeue }

func (op Op) noun() string {
	if name := op.kind.String(); name[0] == 'a' || name[0] == 'e' {
		return "an " + name
	}
	return "a " + op.kind.String()
}

// OK ends an update that took effect.
func (op Op) OK() {
	if op.returnsValue() {
		op.recording.reject(fmt.Errorf("%s ends with Observed(value), not with OK", op.noun()))
	}
	op.recording.complete(op.id, history.Result{Outcome: history.OK})
}

// Observed ends a read, a dequeue or a drain that returned value, or a CAS that
// did not swap because it found value. Pass nil for a key that does not exist. A
// set may be a slice, or a map to struct{} or to true.
func (op Op) Observed(value any) {
	if !op.returnsValue() && op.kind != history.CAS {
		op.recording.reject(fmt.Errorf("%s ends with OK, not with Observed", op.noun()))
	}
	read, err := op.recording.values.ofCollection(value)
	op.recording.reject(err)
	op.recording.complete(op.id, history.Result{Outcome: history.OK, Read: read, Missed: op.kind == history.CAS})
}

// Failed ends an operation that certainly did not take effect, and never will.
func (op Op) Failed() { op.recording.complete(op.id, history.Result{Outcome: history.Failed}) }

// Indeterminate ends an operation whose outcome is unknown, as after a timeout.
// It may take effect at any later time, or never. Its process may carry on.
func (op Op) Indeterminate() {
	op.recording.complete(op.id, history.Result{Outcome: history.Indeterminate})
}
