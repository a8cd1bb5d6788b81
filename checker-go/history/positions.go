package history

import (
	"cmp"
	"fmt"
	"slices"
)

// An instant is a time at which Ops[of] was called or returned.
type instant struct {
	time int64
	of   int32
}

const assumedOverlap = "At %d of the times, a process returned and called again (first operation %d). Equal times overlap, " +
	"so each such call was not ordered after that return, even within its process. A finer clock would check more."

// A sweep gives positions to the events of one time after another.
type sweep struct {
	*History
	position int32
	faults   []NemesisEvent
	// lastOK has, for each process, its latest acknowledged operation so far.
	lastOK []*Op
	// crowded counts the times at which several processes returned and called.
	crowded      int
	firstCrowded int64
}

// assignPositions needs Ops in order of their calls.
func (h *History) assignPositions() {
	returns := make([]instant, 0, len(h.Ops))
	for id := range h.Ops {
		if op := &h.Ops[id]; op.End != Never {
			returns = append(returns, instant{op.EndTime, int32(id)})
		}
	}
	slices.SortFunc(returns, func(a, b instant) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.of, b.of)) })
	slices.SortStableFunc(h.Nemesis, func(a, b NemesisEvent) int { return cmp.Compare(a.Time, b.Time) })

	s := sweep{History: h, faults: h.Nemesis, lastOK: make([]*Op, len(h.Processes))}
	for called := 0; called < len(h.Ops) || len(returns) > 0; {
		var now int64
		if called < len(h.Ops) && (len(returns) == 0 || h.Ops[called].StartTime < returns[0].time) {
			now = h.Ops[called].StartTime
		} else {
			now = returns[0].time
		}
		first, ending := called, 0
		for called < len(h.Ops) && h.Ops[called].StartTime == now {
			called++
		}
		for ending < len(returns) && returns[ending].time == now {
			ending++
		}
		for ; len(s.faults) > 0 && s.faults[0].Time <= now; s.faults = s.faults[1:] {
			s.faults[0].Position = s.next()
		}
		s.place(first, called, returns[:ending])
		returns = returns[ending:]
	}
	for i := range s.faults {
		s.faults[i].Position = s.next()
	}
	if s.crowded > 0 {
		h.Warnings = append(h.Warnings, fmt.Sprintf(assumedOverlap, s.crowded, s.firstCrowded))
	}
}

func (s *sweep) next() int32 {
	s.position++
	return s.position - 1
}

// place orders the calls of Ops[from:to] and the returns of the same time: first
// calls, then the events of the one process that has both, then returns.
func (s *sweep) place(from, to int, returns []instant) {
	turning := s.turningProcess(s.Ops[from:to])
	for id := from; id < to; id++ {
		if s.Ops[id].Process != turning {
			s.Ops[id].Start = s.next()
		}
	}
	endTurns := func(rest []instant, before int) []instant {
		for ; len(rest) > 0 && int(rest[0].of) < before; rest = rest[1:] {
			if op := &s.Ops[rest[0].of]; op.Process == turning {
				op.End = s.next()
			}
		}
		return rest
	}
	rest := returns
	for id := from; id < to; id++ {
		if s.Ops[id].Process == turning {
			rest = endTurns(rest, id)
			s.Ops[id].Start = s.next()
		}
	}
	endTurns(rest, to)
	for _, r := range returns {
		if op := &s.Ops[r.of]; op.Process != turning {
			op.End = s.next()
		}
	}
}

// turningProcess returns the process that makes one of these calls at the time
// of its last return, or -1 unless there is exactly one.
func (s *sweep) turningProcess(calls []Op) int32 {
	turning, several := int32(-1), false
	for i := range calls {
		op := &calls[i]
		if last := s.lastOK[op.Process]; last != nil && last.EndTime == op.StartTime && op.Outcome != Failed {
			several, turning = several || turning >= 0 && turning != op.Process, op.Process
		}
		if op.Outcome == OK {
			s.lastOK[op.Process] = op
		}
	}
	if turning < 0 || !several && !s.strictTimes {
		return turning
	}
	if s.crowded++; s.crowded == 1 {
		s.firstCrowded = calls[0].Index
	}
	return -1
}
