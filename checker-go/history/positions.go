package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// An instant is a time at which Ops[of] was called or returned.
type instant struct {
	time int64
	of   int32
}

// assignPositions puts, at each time, the calls before the returns. It needs Ops
// in order of their calls.
func (h *History) assignPositions() {
	returns := make([]instant, 0, len(h.Ops))
	for id := range h.Ops {
		if op := &h.Ops[id]; op.End != Never {
			returns = append(returns, instant{op.EndTime, int32(id)})
		}
	}
	slices.SortFunc(returns, func(a, b instant) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.of, b.of)) })
	slices.SortStableFunc(h.Nemesis, func(a, b NemesisEvent) int { return cmp.Compare(a.Time, b.Time) })

	position, faults := int32(0), h.Nemesis
	next := func(time int64) int32 {
		for ; len(faults) > 0 && faults[0].Time <= time; faults = faults[1:] {
			faults[0].Position = position
			position++
		}
		position++
		return position - 1
	}
	for id := 0; id < len(h.Ops) || len(returns) > 0; {
		if id < len(h.Ops) && (len(returns) == 0 || h.Ops[id].StartTime <= returns[0].time) {
			h.Ops[id].Start = next(h.Ops[id].StartTime)
			id++
		} else {
			h.Ops[returns[0].of].End = next(returns[0].time)
			returns = returns[1:]
		}
	}
	next(math.MaxInt64) // This places the faults that are left.
}

// warnOfTouching counts the calls that a process made at the time of its last return.
func (h *History) warnOfTouching() {
	ends := make([]int32, len(h.Processes))
	count, where := 0, ""
	for id := range h.Ops {
		op := &h.Ops[id]
		if op.Start < ends[op.Process] && op.Outcome != Failed {
			if count++; count == 1 {
				where = fmt.Sprint("operation ", op.Index)
			}
		}
		if op.Outcome == OK {
			ends[op.Process] = op.End
		}
	}
	if count > 1 {
		where += fmt.Sprintf(", and %d more", count-1)
	}
	if count > 0 {
		h.Warnings = append(h.Warnings, fmt.Sprintf(assumedOverlap, where))
	}
}

// hasBusyProcess reports whether a process calls an operation before the events
// show the end of its last one. Only a history made from times can have that.
func (h *History) hasBusyProcess() bool {
	ends := make([]int32, len(h.Processes))
	for id := range h.Ops {
		op := &h.Ops[id]
		if op.Start < ends[op.Process] && !h.continuesDrain(id) {
			return true
		}
		ends[op.Process] = op.End
	}
	return false
}
