package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sop.example/sop/checker-go/internal/read/intern"
)

// A Call is the invocation of an operation.
type Call struct {
	// Key is ignored in a history of one register.
	Process, Key Value
	Kind         Kind
	// Read is what a CAS expects. Wrote is what a write or a CAS stores, or the
	// argument of another update or of a Step. On a register each has its tag, or Nil.
	Read, ReadTag, Wrote, WroteTag Value
	// Final marks a read made after the store had settled.
	Final bool
	// Time is in nanoseconds.
	Time int64
	// Drain marks a Dequeue that goes on until it finds nothing. Its result is
	// the collection of what it took, and the History has it as [Op.Drained] says.
	Drain bool
	// Function is the name of a Step.
	Function string
}

// A Result is the completion of an operation.
type Result struct {
	Outcome Outcome
	// Read is what a read, a dequeue or a Step returned, or what a Missed CAS
	// observed. ReadTag is the tag that a read or a CAS found with the value, or Nil.
	Read, ReadTag Value
	// Missed says that a CAS failed because it observed Read. It overrides
	// Outcome.
	Missed bool
	// Time is in nanoseconds.
	Time int64
	// Partial says that a drain stopped before it found nothing.
	Partial bool
}

// A Builder makes a History event by event. The order of its calls is real
// time. It is not safe for concurrent use.
type Builder struct {
	values          *Values
	keyed           bool
	ops             opList
	keys, processes intern.Numbering[Value]
	pending         []int // each process's open operation, or idle
	events          int32
	nemesis         []NemesisEvent
	misses          []miss
	functions       []string
	functionNumbers map[string]uint16
}

const idle = -1

// NewBuilder starts a history of many keys or, unless keyed, of one register.
func NewBuilder(keyed bool) *Builder { return &Builder{values: new(Values), keyed: keyed} }

// Values returns the table from which the history's values must come.
func (b *Builder) Values() *Values { return b.values }

// Invoke begins an operation, and returns its place in History.Ops, but for the
// dequeues of earlier drains. It fails if the process has not completed its last one.
func (b *Builder) Invoke(call Call) (int, error) {
	if call.Kind > Step {
		return 0, fmt.Errorf("%d is not a kind of operation", call.Kind)
	}
	if call.Drain && call.Kind != Dequeue {
		return 0, fmt.Errorf("a %s cannot be a drain", call.Kind)
	}
	function, err := b.function(&call)
	if err != nil {
		return 0, err
	}
	process := b.process(call.Process)
	if b.pending[process] != idle {
		return 0, fmt.Errorf("process %s has not completed its last operation", b.values.excerpt(call.Process))
	}
	op := b.begin(process, call.Kind, call.Time)
	if !b.keyed {
		call.Key = Nil
	}
	op.Key = b.keys.Number(call.Key)
	op.setCall(&call, function)
	return b.pending[process], nil
}

func (op *Op) setCall(call *Call, function uint16) {
	switch call.Kind {
	case Read:
		op.Final = call.Final
	case CAS:
		op.Read, op.ReadTag = call.Read, call.ReadTag
		op.Wrote, op.WroteTag = call.Wrote, call.WroteTag
	case Write:
		op.Wrote, op.WroteTag = call.Wrote, call.WroteTag
	case Delete:
		op.WroteTag = call.WroteTag
	case Add, Remove, Append, Enqueue, Step:
		op.Wrote, op.Function = call.Wrote, function
	case Dequeue:
		op.Drained, op.Final = call.Drain, call.Drain
	case Acquire:
		op.Wrote = Held
	case Release:
		op.Read = Held
	}
}

// function numbers the name of a Step.
func (b *Builder) function(call *Call) (uint16, error) {
	if call.Kind != Step {
		return 0, nil
	}
	name := cmp.Or(call.Function, Step.String())
	number, known := b.functionNumbers[name]
	if known {
		return number, nil
	}
	if len(b.functions) > math.MaxUint16 {
		return 0, fmt.Errorf("the history has more than the limit of %d functions", math.MaxUint16+1)
	}
	if b.functionNumbers == nil {
		b.functionNumbers = make(map[string]uint16)
	}
	number = uint16(len(b.functions))
	b.functions, b.functionNumbers[name] = append(b.functions, name), number
	return number, nil
}

// Complete ends the operation that Invoke returned as id.
func (b *Builder) Complete(id int, result Result) error {
	if id < 0 || id >= b.ops.count {
		return fmt.Errorf("operation %d was never invoked", id)
	}
	op := b.ops.at(id)
	if op.End != Never {
		return fmt.Errorf("operation %d is already complete", id)
	}
	if err := b.checkResult(id, op.Kind, op.Drained, &result); err != nil {
		return err
	}
	b.end(op, result)
	return nil
}

func (b *Builder) checkResult(id int, kind Kind, drain bool, result *Result) error {
	switch {
	case result.Outcome > Indeterminate:
		return fmt.Errorf("%d is not an outcome", result.Outcome)
	case result.Missed && kind != CAS:
		return fmt.Errorf("operation %d is a %s, and only a CAS can miss", id, kind)
	case drain && result.Outcome == OK && result.Read != Nil:
		if elements, ok := b.values.Elements(result.Read); !ok || slices.Contains(elements, Nil) {
			return fmt.Errorf("a drain returns a collection with no nil in it, and %s is not one", b.values.excerpt(result.Read))
		}
	}
	return nil
}

// Nemesis adds an event of the fault injector, such as "start" or "stop".
func (b *Builder) Nemesis(f, value string, time int64) {
	b.nemesis = append(b.nemesis, NemesisEvent{Position: b.events, Time: time, F: f, Value: value})
	b.events++
}

// History returns a copy of the history so far, in which operations that are
// still open are indeterminate.
func (b *Builder) History() *History {
	h := b.snapshot()
	h.expandDrains(int64(b.events))
	return h
}

func (b *Builder) snapshot() *History {
	return &History{
		Ops:       b.ops.clone(),
		Keys:      slices.Clone(b.keys.Values),
		Processes: slices.Clone(b.processes.Values),
		Values:    b.values,
		Keyed:     b.keyed,
		Timed:     true,
		Nemesis:   slices.Clone(b.nemesis),
		misses:    slices.Clone(b.misses),
		Functions: slices.Clone(b.functions),
	}
}

func (b *Builder) process(name Value) int32 {
	process := b.processes.Number(name)
	if int(process) == len(b.pending) {
		b.pending = append(b.pending, idle)
	}
	return process
}

// begin adds an operation of an idle process. The caller gives it its key and
// its values.
func (b *Builder) begin(process int32, kind Kind, time int64) *Op {
	id := b.ops.count
	op := b.ops.add()
	*op = Op{
		Index: int64(b.events), StartTime: time, Start: b.events, End: Never,
		Process: process, Kind: kind, Outcome: Indeterminate,
	}
	b.pending[process] = id
	b.events++
	return op
}

func (b *Builder) end(op *Op, result Result) {
	op.End = b.events
	b.setResult(b.pending[op.Process], op, &result)
	b.pending[op.Process] = idle
	b.events++
}

func (b *Builder) setResult(id int, op *Op, result *Result) {
	op.EndTime, op.Outcome = result.Time, result.Outcome
	switch {
	case result.Missed:
		b.misses = append(b.misses, miss{id, op.Read, op.Wrote, op.WroteTag})
		op.Kind, op.Outcome, op.Missed = Read, OK, true
		op.Read, op.ReadTag, op.Wrote, op.WroteTag = result.Read, result.ReadTag, Nil, Nil
	case result.Outcome != OK:
	case op.Kind == Read:
		op.Read, op.ReadTag = result.Read, result.ReadTag
	case op.Drained && result.Partial:
		if op.Read, op.Final = result.Read, false; op.Read == Nil || b.values.isEmpty(op.Read) {
			op.Outcome = Failed // It took nothing, and learned nothing.
		}
	case op.Kind == Dequeue, op.Kind == Step:
		op.Read = result.Read
	case op.Kind == CAS && result.ReadTag != Nil:
		op.ReadTag = result.ReadTag
	}
}
