package learn

import (
	"sop.example/sop/checker-go/internal/problem"
)

// witness returns the ordering, once every reader is right.
func (s *search) witness() *problem.Ordering {
	witness := &problem.Ordering{Serial: !s.partial}
	for _, id := range s.nodes {
		switch {
		case int(id) >= len(s.Ops) || !s.included(id):
		case !s.partial:
			witness.Total = append(witness.Total, id)
		default:
			s.addToPartial(witness, id)
		}
	}
	return witness
}

func (s *search) addToPartial(witness *problem.Ordering, id problem.ID) {
	if s.arbitrated && s.Ops[id].Updates() {
		witness.Arbitration = append(witness.Arbitration, id)
	}
	for _, l := range s.into.asserted[id] {
		if l.visible {
			witness.Edges = append(witness.Edges, problem.Edge{From: l.other, To: id})
		}
	}
	if s.isReader(id) {
		s.look(id, false)
		for _, symbol := range s.Wanted(id) {
			witness.ReadsFrom = append(witness.ReadsFrom, problem.Edge{From: s.source(symbol), To: id})
		}
	}
}
