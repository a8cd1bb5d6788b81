package replay

import (
	"sort"

	"sop.example/sop/checker-go/internal/problem"
)

// A supply is a list of operations that knows the first of them that is not placed.
type supply struct {
	ids []problem.ID
	// placed counts some leading operations that are all placed.
	placed int
}

// first returns the first operation that is not placed, or noOp.
func (s *supply) first(isPlaced []bool) problem.ID {
	for ; s.placed < len(s.ids); s.placed++ {
		if !isPlaced[s.ids[s.placed]] {
			return s.ids[s.placed]
		}
	}
	return noOp
}

// rewind must be called when one of the operations is no longer placed. The list is in order of position.
func (s *supply) rewind(id problem.ID, position func(problem.ID) int32) {
	s.placed = sort.Search(s.placed, func(i int) bool { return position(s.ids[i]) >= position(id) })
}

func byID(id problem.ID) int32 { return id }

// anyBefore reports whether a supply in order of invocation has an update that could still precede the reader.
func (p *prefix) anyBefore(s *supply, reader problem.ID) bool {
	first := s.first(p.isPlaced)
	return first != noOp && p.mayPrecede(first, reader)
}
