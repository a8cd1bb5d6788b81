package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Timeline makes a History of operations that carry their own times, and come
// in any order. It is not safe for concurrent use.
//
// Equal times overlap, as in Porcupine, even within one process. The History has
// a warning if a process calls at the very time of its last return.
type Timeline struct{ builder *Builder }

// NewTimeline starts a history of many keys or, unless keyed, of one object.
func NewTimeline(keyed bool) *Timeline { return &Timeline{builder: NewBuilder(keyed)} }

// Timeline starts a timeline that shares the builder's values, and none of its events.
func (b *Builder) Timeline() *Timeline {
	return &Timeline{builder: &Builder{values: b.values, keyed: b.keyed}}
}

// Values returns the table from which the history's values must come.
func (t *Timeline) Values() *Values { return t.builder.values }

// Reserve makes room for so many operations in all.
func (t *Timeline) Reserve(count int) { t.builder.ops.reserve(count) }

// Add adds an operation from call.Time to result.Time. With a nil result it never
// returned, and is indeterminate. Its Index is the number of those added before it.
func (t *Timeline) Add(call Call, result *Result) error {
	b := t.builder
	if result != nil {
		if err := b.checkResult(b.ops.count, call.Kind, call.Drain, result); err != nil {
			return err
		}
	}
	id, err := b.Invoke(call)
	if err != nil {
		return err
	}
	op := b.ops.at(id)
	if op.Index = int64(id); result != nil {
		b.end(op, *result)
	}
	b.pending[op.Process] = idle
	return nil
}

// History returns a copy of the history so far. It fails if an operation returns
// before its call, or while another of its process is under way. But if all have
// one process, and that is Nil or they overlap, then each is a process of its own.
func (t *Timeline) History() (*History, error) {
	h := t.builder.snapshot()
	if err := h.orderByTime(); err != nil {
		return nil, err
	}
	h.expandDrains(int64(t.builder.ops.count))
	return h, nil
}

// A clash is an operation whose times cannot be true, with the one that shows it.
type clash struct {
	op, other Op
	// Each is the place that the operation had before it was ordered.
	place, otherPlace int32
	process           string
}

func (c *clash) Error() string {
	if c.op.Index == c.other.Index {
		return fmt.Sprintf("operation %d returns before it is called", c.op.Index)
	}
	return fmt.Sprintf("process %s calls operation %d before its operation %d has returned", c.process, c.op.Index, c.other.Index)
}

const (
	assumedOwnProcesses = "The operations do not say which client made them, so each was taken as a process of its own. " +
		"Levels that rest on the order within a process, such as sequential, then say little."
	assumedOverlap = "A process returned and called again at the same time (%s). Equal times overlap, " +
		"so the order of its two operations was not used. Record finer times to have it checked."
)

// orderByTime sorts the operations, and gives them and the faults the positions
// that their times imply. Until then, End says only whether it is Never.
func (h *History) orderByTime() *clash {
	places := h.sortByCall()
	found := h.findClash(places)
	if len(h.Processes) == 1 && len(h.Ops) > 1 && (found != nil || h.Processes[0] == Nil) {
		h.Processes, h.Warnings = make([]Value, len(h.Ops)), append(h.Warnings, assumedOwnProcesses)
		for id := range h.Ops {
			h.Ops[id].Process, h.Processes[id] = int32(id), Int(h.Ops[id].Index)
		}
		found = h.findClash(places)
	}
	if found == nil {
		h.assignPositions()
		h.warnOfTouching()
	}
	return found
}

func returnTime(op *Op) int64 {
	if op.End == Never {
		return math.MaxInt64
	}
	return op.EndTime
}

// sortByCall sorts Ops where they lie, by their calls and then their returns. It
// returns the place that each had.
func (h *History) sortByCall() []int32 {
	calls := make([]instant, len(h.Ops))
	for id := range h.Ops {
		calls[id] = instant{h.Ops[id].StartTime, int32(id)}
	}
	slices.SortFunc(calls, func(a, b instant) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		x, y := &h.Ops[a.of], &h.Ops[b.of]
		return cmp.Or(cmp.Compare(returnTime(x), returnTime(y)), cmp.Compare(x.Index, y.Index))
	})
	places, moved := make([]int32, len(calls)), make([]int32, len(calls))
	for id, c := range calls {
		places[id], moved[c.of] = c.of, int32(id)
	}
	for i := range h.misses {
		h.misses[i].op = int(moved[h.misses[i].op])
	}
	for id := range h.Ops {
		for to := moved[id]; int(to) != id; to = moved[id] {
			h.Ops[id], h.Ops[to] = h.Ops[to], h.Ops[id]
			moved[id], moved[to] = moved[to], to
		}
	}
	return places
}

func (h *History) findClash(places []int32) *clash {
	// A process may give up on an indeterminate operation, so only others hold it.
	holders := make([]*Op, len(h.Processes))
	for id := range h.Ops {
		op := &h.Ops[id]
		switch last := holders[op.Process]; {
		case returnTime(op) < op.StartTime:
			return &clash{op: *op, other: *op, place: places[id], otherPlace: places[id]}
		case last == nil:
		case op.Outcome == Indeterminate && op.StartTime == last.StartTime: // It may have been given up first.
		case op.StartTime < last.EndTime:
			other := slices.IndexFunc(h.Ops, func(op Op) bool { return op.Index == last.Index })
			return &clash{*op, *last, places[id], places[other], h.Values.excerpt(h.Processes[op.Process])}
		}
		if op.Outcome != Indeterminate {
			holders[op.Process] = op
		}
	}
	return nil
}
