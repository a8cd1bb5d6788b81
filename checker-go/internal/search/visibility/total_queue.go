package visibility

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// TotalQueue counts each element of a queue that starts empty, as Jepsen's checker
// of that name does. A dequeue needs some enqueue of its element, and the last
// final dequeue needs as many dequeues of each as were acknowledged before it.
// That is all that eventual and weak ask, and any level asks no less.
func TotalQueue(in *strategy.Input) problem.Outcome {
	witness, byKey := &problem.Ordering{Took: map[problem.ID]history.Value{}}, byKeyAndEnd(in.Problem)
	for key := range int32(in.Keys()) {
		if culprit := countElements(in, byKey.Of(key), witness); culprit != noOp {
			return problem.Violated(culprit)
		}
	}
	if in.Level.Relationship != level.None {
		return problem.Undecided()
	}
	return problem.Holds(witness)
}

// countElements adds one key to the witness, or returns a dequeue that cannot be
// explained. Each dequeue sees one enqueue, and all enqueues are replayed first.
func countElements(in *strategy.Input, ids []problem.ID, witness *problem.Ordering) (culprit problem.ID) {
	var enqueues, dequeues, timeouts, finals []problem.ID
	first, left := map[history.Value]problem.ID{}, map[history.Value]int{}
	for _, id := range ids {
		switch data := in.Data(id); {
		case data.Kind == history.Enqueue:
			if _, known := first[data.Element]; !known {
				first[data.Element] = id
			}
			enqueues = append(enqueues, id)
		case data.Open:
			timeouts = append(timeouts, id)
		case in.Ops[id].Updates():
			dequeues = append(dequeues, id)
			left[data.Element]--
		case in.Ops[id].Final && in.Level.Convergence == level.Convergent:
			finals = append(finals, id)
		}
	}
	for _, id := range dequeues {
		if enqueue, known := first[in.Data(id).Element]; known {
			witness.Edges = append(witness.Edges, problem.Edge{From: enqueue, To: id})
		} else if in.Ops[id].Reads() {
			return id
		}
	}
	if len(finals) > 0 {
		earliest, last := slices.Min(finals), slices.Max(finals)
		for _, id := range enqueues {
			element := in.Data(id).Element
			if left[element]++; left[element] <= 0 || !in.EndsBefore(id, last) {
				continue
			}
			if len(timeouts) == 0 {
				return last
			}
			witness.Edges = append(witness.Edges, problem.Edge{From: first[element], To: timeouts[0]})
			witness.Took[timeouts[0]], dequeues, timeouts = element, append(dequeues, timeouts[0]), timeouts[1:]
		}
		for _, id := range dequeues {
			if !in.EndsBefore(id, earliest) {
				witness.Edges = append(witness.Edges, problem.Edge{From: id, To: earliest})
			}
		}
		for _, id := range finals {
			if id != earliest {
				witness.Edges = append(witness.Edges, problem.Edge{From: earliest, To: id})
			}
		}
	}
	witness.Arbitration = slices.Concat(witness.Arbitration, enqueues, dequeues)
	return noOp
}

// byKeyAndEnd lists each key's operations in order of completion, and then its optional ones.
func byKeyAndEnd(p *problem.Problem) problem.Lists {
	return problem.Group(p.Keys(), func(add func(int32, problem.ID)) {
		for _, id := range p.ByEnd() {
			add(p.Ops[id].Key, id)
		}
		for id := range p.Ops {
			if p.Ops[id].Optional() {
				add(p.Ops[id].Key, problem.ID(id))
			}
		}
	})
}
