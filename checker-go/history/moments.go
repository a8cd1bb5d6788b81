package history

import (
	"cmp"
	"slices"
)

// A moment is the invocation or the completion of Ops[of], or Nemesis[of].
type moment struct {
	position, of int32
	role         role
}

type role uint8

const (
	invocation role = iota
	completion
	fault
)

// moments returns the history's events in order. A drain has those of its first dequeue.
func (h *History) moments() []moment {
	moments := make([]moment, 0, 2*len(h.Ops)+len(h.Nemesis))
	for i := range h.Ops {
		if h.continuesDrain(i) {
			continue
		}
		op := &h.Ops[i]
		moments = append(moments, moment{op.Start, int32(i), invocation})
		if op.End != Never {
			moments = append(moments, moment{op.End, int32(i), completion})
		}
	}
	for i, event := range h.Nemesis {
		moments = append(moments, moment{event.Position, int32(i), fault})
	}
	slices.SortFunc(moments, func(a, b moment) int {
		return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.role, b.role))
	})
	return moments
}
