package problem

import (
	"container/heap"
	"slices"
	"sort"

	"sop.example/sop/checker-go/verdict"
)

// WithBounds returns the problem under the staleness bounds of other semantics.
func (p *Problem) WithBounds(bounds verdict.Semantics) *Problem {
	whole := *p.Whole
	whole.Semantics.StalenessTime = bounds.StalenessTime
	whole.Semantics.StalenessVersions = bounds.StalenessVersions
	whole.Semantics.StalenessWrites = bounds.StalenessWrites
	bounded := p.clone(&whole)
	bounded.markDue()
	return bounded
}

// markDue sets Op.Due and DueEarly, counting only the problem's own updates.
func (p *Problem) markDue() {
	bounds := p.Semantics
	if !bounds.HasBound() {
		return
	}
	p.DueEarly = nil
	for id := range p.Ops {
		p.Ops[id].Due = Never
	}
	acknowledgedUpdate := func(op *Op) bool { return op.Updates() && !op.Optional() }
	key := func(op *Op) int32 { return op.Key }
	updatesByKey := p.groupOps(p.Keys(), key, acknowledgedUpdate)
	if bounds.StalenessVersions != nil {
		p.dueAfterCount(updatesByKey, *bounds.StalenessVersions)
	}
	if bounds.StalenessWrites != nil {
		process := func(op *Op) int32 { return op.Process }
		p.dueAfterCount(p.groupOps(p.Processes, process, acknowledgedUpdate), *bounds.StalenessWrites)
	}
	if bounds.StalenessTime != nil {
		readersByKey := p.groupOps(p.Keys(), key, (*Op).Reads)
		for k := range int32(p.Keys()) {
			p.dueAfterTime(updatesByKey.Of(k), readersByKey.Of(k), bounds.StalenessTime.Nanoseconds())
		}
	}
}

func (p *Problem) groupOps(groups int, group func(*Op) int32, keep func(*Op) bool) Lists {
	return Group(groups, func(add func(int32, ID)) {
		for id := range p.Ops {
			if op := &p.Ops[id]; keep(op) {
				add(group(op), ID(id))
			}
		}
	})
}

// firstAfter returns the place of the first operation that starts after the position.
func (p *Problem) firstAfter(ids []ID, position int32) int {
	return sort.Search(len(ids), func(i int) bool { return p.Ops[ids[i]].Start > position })
}

// dueAfterCount makes each update due once count later ones of its group have ended.
func (p *Problem) dueAfterCount(groups Lists, count int) {
	for group := range int32(groups.Len()) {
		updates := groups.Of(group)
		// reached[i] is where the count-th of updates[i:] ends.
		reached := Filled(len(updates)+1, Never)
		earliest := &maxHeap{}
		for i := len(updates) - 1; i >= 0 && count > 0; i-- {
			heap.Push(earliest, int(p.Ops[updates[i]].End))
			if earliest.Len() > count {
				heap.Pop(earliest)
			}
			if earliest.Len() == count {
				reached[i] = int32(earliest.IntSlice[0])
			}
		}
		for _, id := range updates {
			if op := &p.Ops[id]; count == 0 {
				op.Due = op.End
			} else {
				op.Due = min(op.Due, reached[p.firstAfter(updates, op.End)])
			}
		}
		if p.hasDrains {
			p.countTurns(updates, count)
		}
	}
}

func (p *Problem) dueAfterTime(updates, readers []ID, bound int64) {
	began := make([]int64, len(readers))
	for i, id := range readers {
		began[i] = p.Origin(&p.Ops[id]).StartTime
	}
	// The two differ from began only where the clock steps back.
	earliestFrom, latestUpTo := slices.Clone(began), slices.Clone(began)
	for i, j := 1, len(began)-2; j >= 0; i, j = i+1, j-1 {
		latestUpTo[i] = max(latestUpTo[i], latestUpTo[i-1])
		earliestFrom[j] = min(earliestFrom[j], earliestFrom[j+1])
	}
	for _, id := range updates {
		op := &p.Ops[id]
		ended, first := p.Origin(op).EndTime, p.firstAfter(readers, op.End)
		pastBound := func(times []int64) int {
			return max(first, sort.Search(len(times), func(i int) bool { return times[i]-ended > bound }))
		}
		some, all := pastBound(latestUpTo), pastBound(earliestFrom)
		if all < len(readers) {
			op.Due = min(op.Due, p.Ops[readers[all]].Start-1)
		}
		for i := some; i < all; i++ {
			if began[i]-ended > bound {
				p.DueEarly = append(p.DueEarly, Edge{id, readers[i]})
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
