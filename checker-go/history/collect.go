package history

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// A collector makes a History of the operations that are read from a file.
type collector struct {
	*Builder
	options ReadOptions
	history *History
}

// Reserve is part of assemble.Sink.
func (c *collector) Reserve(ops int) { c.ops.reserve(ops) }

// Put is part of assemble.Sink.
func (c *collector) Put(id int, o *assemble.Operation) {
	for c.ops.count <= id {
		c.ops.add()
	}
	op := c.ops.at(id)
	op.Index, op.StartTime, op.EndTime, op.Start, op.End = o.Index, o.StartTime, o.EndTime, o.Start, o.End
	op.Process, op.Key, op.Kind, op.Outcome = o.Process, o.Key, Kind(o.Verb), Outcome(o.Outcome)
	switch {
	case o.Verb == event.Read && o.Outcome == event.OK:
		op.Read, op.ReadTag, op.Final = Value(o.Result), Value(o.ResultTag), o.Final
	case o.Verb == event.Write, o.Verb == event.CAS && o.ResultTag == intern.Nil && !o.Missed:
		op.Read, op.ReadTag, op.Wrote, op.WroteTag = Value(o.Expected), Value(o.ExpectedTag), Value(o.Argument), Value(o.ArgumentTag)
	default:
		c.build(id, op, o)
	}
}

// build sets the values of any operation as a Builder does. Put has a shorter way for the commonest.
func (c *collector) build(id int, op *Op, o *assemble.Operation) {
	call := Call{
		Kind: Kind(o.Verb), Final: o.Final,
		Read: Value(o.Expected), ReadTag: Value(o.ExpectedTag), Wrote: Value(o.Argument), WroteTag: Value(o.ArgumentTag),
	}
	if o.Verb == event.Drain {
		op.Kind, call.Kind, call.Drain = Dequeue, Dequeue, true
	}
	op.setCall(&call, o.Function)
	c.setResult(id, op, &Result{
		Outcome: Outcome(o.Outcome), Read: Value(o.Result), ReadTag: Value(o.ResultTag), Missed: o.Missed, Partial: o.Partial, Time: o.EndTime,
	})
}

// Finish is part of assemble.Sink.
func (c *collector) Finish(s *assemble.Summary) error {
	h := &History{
		Ops: c.ops.take(), Values: c.values, Keyed: s.Keyed, Timed: s.Timed, Functions: s.Functions, Warnings: s.Warnings,
		Model: c.options.Model, Rename: c.options.Rename, Columns: c.options.Columns, misses: c.misses,
	}
	for _, key := range s.Keys {
		h.Keys = append(h.Keys, Value(key))
	}
	for _, process := range s.Processes {
		h.Processes = append(h.Processes, Value(process))
	}
	for _, fault := range s.Faults {
		h.Nemesis = append(h.Nemesis, NemesisEvent(fault))
	}
	if s.Unordered && shareAnIndex(h.Ops) {
		h.nameByPosition(s.Instantaneous || s.Spans != nil)
	}
	if s.Spans != nil {
		if refusal := h.orderRows(s.Spans); refusal != nil {
			return refusal
		}
	}
	if s.Drains {
		h.expandDrains(s.NextIndex)
	}
	c.history = h
	return nil
}

func (h *History) orderRows(spans []assemble.Span) *Error {
	for id, span := range spans {
		h.Ops[id].StartTime = span.Call
		if h.Ops[id].End != Never {
			h.Ops[id].EndTime = span.Return
		}
	}
	found := h.orderByTime()
	switch {
	case found == nil:
		return nil
	case found.place == found.otherPlace:
		return &Error{
			Line: spans[found.place].Line, Cause: "this operation returns before it is called",
			Advice: "take both times from one clock that never steps back; if the second is a duration, pass --columns duration=NAME",
		}
	}
	return &Error{
		Line:   spans[found.place].Line,
		Cause:  fmt.Sprintf("process %s calls this operation before the one on line %d has returned", found.process, spans[found.otherPlace].Line),
		Advice: "give each client its own process, and no return to an operation that timed out; or pass --columns process= to make each operation a process",
	}
}

func shareAnIndex(ops []Op) bool {
	indexes := make([]int64, len(ops))
	for i := range ops {
		indexes[i] = ops[i].Index
	}
	slices.Sort(indexes)
	return len(slices.Compact(indexes)) < len(ops)
}

const assumedPositions = "Two invocations have the same :index, so operations are named by their position among the events, from 0. " +
	"If this file joins several runs, check each alone."

func (h *History) nameByPosition(oneEventEach bool) {
	h.Warnings = append(h.Warnings, assumedPositions)
	for i := range h.Ops {
		if h.Ops[i].Index = int64(h.Ops[i].Start); oneEventEach {
			h.Ops[i].Index -= int64(i) // Each earlier operation took two positions.
		}
	}
}
