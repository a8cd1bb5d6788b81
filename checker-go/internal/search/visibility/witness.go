package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A rule that keeps its own orders of replay, instead of calling arbitrate, is an arbiter.
type arbiter interface {
	// putInOrder mends the witness's Arbitration, and fills in its Replays.
	putInOrder(*problem.Ordering)
}

func (s *search) witness() *problem.Ordering {
	w := &problem.Ordering{Took: s.took, Replays: map[problem.ID][]problem.ID{}}
	for _, node := range s.order {
		for _, by := range s.seen[node] {
			w.Edges = append(w.Edges, problem.Edge{From: by.from, To: node})
		}
	}
	w.Arbitration = slices.DeleteFunc(slices.Clone(s.order), func(node graph.Node) bool { return !s.isOp(node) || !s.Ops[node].Updates() })
	for reader := range s.private {
		if last, _ := s.ownOrder(reader); len(last) > 0 {
			w.Replays[reader] = last
		}
	}
	if own, ok := s.rule.(arbiter); ok {
		own.putInOrder(w)
	}
	return w
}
