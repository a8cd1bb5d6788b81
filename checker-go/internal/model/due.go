package model

import (
	"container/heap"
	"slices"
	"sort"

	"sop.example/sop/checker-go/verdict"
)

// WithBounds returns the model under the staleness bounds of other semantics.
func (m *Model) WithBounds(bounds verdict.Semantics) *Model {
	whole := *m.Whole
	whole.Semantics.StalenessTime = bounds.StalenessTime
	whole.Semantics.StalenessVersions = bounds.StalenessVersions
	whole.Semantics.StalenessWrites = bounds.StalenessWrites
	bounded := m.clone(&whole)
	bounded.markDue()
	return bounded
}

// markDue sets Op.Due and DueEarly, counting only the model's own updates.
func (m *Model) markDue() {
	bounds := m.Semantics
	if !bounds.HasBound() {
		return
	}
	m.DueEarly = nil
	for id := range m.Ops {
		m.Ops[id].Due = Never
	}
	acknowledgedUpdate := func(op *Op) bool { return op.Updates() && !op.Optional() }
	key := func(op *Op) int32 { return op.Key }
	updatesByKey := m.groupOps(m.Keys(), key, acknowledgedUpdate)
	if bounds.StalenessVersions != nil {
		m.dueAfterCount(updatesByKey, *bounds.StalenessVersions)
	}
	if bounds.StalenessWrites != nil {
		process := func(op *Op) int32 { return op.Process }
		m.dueAfterCount(m.groupOps(m.Processes, process, acknowledgedUpdate), *bounds.StalenessWrites)
	}
	if bounds.StalenessTime != nil {
		readersByKey := m.groupOps(m.Keys(), key, (*Op).Reads)
		for k := range int32(m.Keys()) {
			m.dueAfterTime(updatesByKey.Of(k), readersByKey.Of(k), bounds.StalenessTime.Nanoseconds())
		}
	}
}

func (m *Model) groupOps(groups int, group func(*Op) int32, keep func(*Op) bool) Lists {
	return Group(groups, func(add func(int32, ID)) {
		for id := range m.Ops {
			if op := &m.Ops[id]; keep(op) {
				add(group(op), ID(id))
			}
		}
	})
}

// firstAfter returns the place of the first operation that starts after the position.
func (m *Model) firstAfter(ids []ID, position int32) int {
	return sort.Search(len(ids), func(i int) bool { return m.Ops[ids[i]].Start > position })
}

// dueAfterCount makes each update due once count later ones of its group have ended.
func (m *Model) dueAfterCount(groups Lists, count int) {
	for group := range int32(groups.Len()) {
		updates := groups.Of(group)
		// reached[i] is where the count-th of updates[i:] ends.
		reached := Filled(len(updates)+1, Never)
		earliest := &maxHeap{}
		for i := len(updates) - 1; i >= 0 && count > 0; i-- {
			heap.Push(earliest, int(m.Ops[updates[i]].End))
			if earliest.Len() > count {
				heap.Pop(earliest)
			}
			if earliest.Len() == count {
				reached[i] = int32(earliest.IntSlice[0])
			}
		}
		for _, id := range updates {
			if op := &m.Ops[id]; count == 0 {
				op.Due = op.End
			} else {
				op.Due = min(op.Due, reached[m.firstAfter(updates, op.End)])
			}
		}
	}
}

func (m *Model) dueAfterTime(updates, readers []ID, bound int64) {
	began := make([]int64, len(readers))
	for i, id := range readers {
		began[i] = m.Origin(&m.Ops[id]).StartTime
	}
	// The two differ from began only where the clock steps back.
	earliestFrom, latestUpTo := slices.Clone(began), slices.Clone(began)
	for i, j := 1, len(began)-2; j >= 0; i, j = i+1, j-1 {
		latestUpTo[i] = max(latestUpTo[i], latestUpTo[i-1])
		earliestFrom[j] = min(earliestFrom[j], earliestFrom[j+1])
	}
	for _, id := range updates {
		op := &m.Ops[id]
		ended, first := m.Origin(op).EndTime, m.firstAfter(readers, op.End)
		pastBound := func(times []int64) int {
			return max(first, sort.Search(len(times), func(i int) bool { return times[i]-ended > bound }))
		}
		some, all := pastBound(latestUpTo), pastBound(earliestFrom)
		if all < len(readers) {
			op.Due = min(op.Due, m.Ops[readers[all]].Start-1)
		}
		for i := some; i < all; i++ {
			if began[i]-ended > bound {
				m.DueEarly = append(m.DueEarly, Edge{id, readers[i]})
			}
		}
	}
}

type maxHeap struct{ sort.IntSlice }

func (h *maxHeap) Less(i, j int) bool { return h.IntSlice[i] > h.IntSlice[j] }
func (h *maxHeap) Push(x any)         { h.IntSlice = append(h.IntSlice, x.(int)) }
func (h *maxHeap) Pop() any {
	h.IntSlice = h.IntSlice[:h.Len()-1]
	return nil
}
