package history

import (
	"slices"

	"sop.example/sop/checker-go/internal/read/intern"
)

// Subset returns a history of only the operations with these indexes. They keep
// their Index, times and Values. Their positions, keys and processes are
// numbered anew, and the nemesis is left out.
func (h *History) Subset(indexes []int64) *History {
	wanted := make(map[int64]bool, len(indexes))
	for _, index := range indexes {
		wanted[index] = true
	}
	subset := &History{
		Values: h.Values, Keyed: h.Keyed, Timed: h.Timed, Functions: h.Functions,
		Model: h.Model, Rename: h.Rename, Columns: h.Columns, Definition: h.Definition,
	}
	var keys, processes intern.Numbering[Value]
	moved := make(map[int]int)
	for id := range h.Ops {
		if !wanted[h.Ops[id].Index] {
			continue
		}
		op := h.Ops[id]
		op.Key, op.Process = keys.Number(h.Keys[op.Key]), processes.Number(h.Processes[op.Process])
		moved[id] = len(subset.Ops)
		subset.Ops = append(subset.Ops, op)
	}
	subset.Keys, subset.Processes = keys.Values, processes.Values
	for _, m := range h.misses {
		if id, ok := moved[m.op]; ok {
			m.op = id
			subset.misses = append(subset.misses, m)
		}
	}
	// A drain's dequeues are known by their Start, so they are looked up in a copy.
	before := *subset
	before.Ops = slices.Clone(subset.Ops)
	for position, m := range before.moments() {
		for i := range before.drainFrom(int(m.of)) {
			if op := &subset.Ops[int(m.of)+i]; m.role == invocation {
				op.Start = int32(position)
			} else {
				op.End = int32(position)
			}
		}
	}
	return subset
}
