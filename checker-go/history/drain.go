package history

import "slices"

// expandDrains replaces each drain with the dequeues that it stands for. Until
// then a drain is one Drained operation, whose Read is the collection that it
// returned. No event has an index of nextIndex or more.
func (h *History) expandDrains(nextIndex int64) {
	if !slices.ContainsFunc(h.Ops, func(op Op) bool { return op.Drained }) {
		return
	}
	enqueues := make([]int, len(h.Keys))
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Kind == Enqueue && op.Outcome != Failed {
			enqueues[op.Key]++
		}
	}
	ops, moved := make([]Op, 0, len(h.Ops)), make([]int, len(h.Ops))
	for id, op := range h.Ops {
		if op.Drained {
			results := h.drainResults(&op, enqueues[op.Key])
			last := len(results) - 1
			for _, result := range results[:last] {
				dequeue := op
				dequeue.Index, dequeue.Read, dequeue.Final = nextIndex, result, false
				ops = append(ops, dequeue)
				nextIndex++
			}
			op.Read, op.Final = results[last], op.Final && op.Outcome == OK
		}
		moved[id], ops = len(ops), append(ops, op)
	}
	for i := range h.misses {
		h.misses[i].op = moved[h.misses[i].op]
	}
	h.Ops = slices.Clip(ops)
}

// drainResults returns the result of each of a drain's dequeues: one at least.
func (h *History) drainResults(drain *Op, enqueues int) []Value {
	if drain.Outcome == Indeterminate {
		return make([]Value, max(1, enqueues))
	}
	elements, _ := h.Values.Elements(drain.Read)
	if drain.Final || len(elements) == 0 {
		return append(elements, Nil)
	}
	return elements
}

// continuesDrain reports whether Ops[id] is a later dequeue of the drain before it.
func (h *History) continuesDrain(id int) bool {
	return 0 < id && id < len(h.Ops) && h.Ops[id].Drained && h.Ops[id-1].Drained && h.Ops[id].Start == h.Ops[id-1].Start
}

// drainFrom returns Ops[id] and the dequeues of the same drain that follow it.
func (h *History) drainFrom(id int) []Op {
	end := id + 1
	for h.continuesDrain(end) {
		end++
	}
	return h.Ops[id:end]
}
