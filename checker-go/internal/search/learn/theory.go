package learn

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/sat"
)

// A variable is an atom, and the reader that last had it as an option.
type variable struct {
	atom
	reader problem.ID
}

// literal returns the literal of an atom. In a total order, "b before a" is the
// negation of "a before b".
func (s *search) literal(a atom) sat.Literal {
	if !a.visible && a.From > a.To {
		return s.literal(before(a.To, a.From)).Not()
	}
	name := uint64(a.From)<<32 | uint64(a.To)
	if a.visible {
		name |= 1 << 63
	}
	l, known := s.literals[name]
	if s.work += 4; !known {
		l = s.solver.NewVariable()
		s.literals[name], s.variables = l, append(s.variables, variable{atom: a})
	}
	return l
}

// edge returns the edge of a literal. That an update is not visible is no edge,
// and nothing sees to it: a witness is none the worse for breaking it.
func (s *search) edge(l sat.Literal) (atom, bool) {
	a := s.variables[l.Variable()].atom
	if l.Negated() {
		return before(a.To, a.From), !a.visible
	}
	return a, true
}

// Assert adds a literal's edge, or returns the cycle that it would close.
func (s *search) Assert(l sat.Literal) []sat.Literal {
	a, isEdge := s.edge(l)
	if !isEdge {
		return nil
	}
	if low, high := s.place[a.To], s.place[a.From]; low < high {
		// Either end may give way. Chance chooses, so that the order does not drift.
		start, goal := a.From, a.To
		if s.random.IntN(2) == 0 {
			start, goal = goal, start
		}
		if s.reaches(start, goal, false) {
			return s.denyPath(append(s.clause[:0], l.Not()), goal)
		}
		s.movePast(goal)
		s.recheck(low, high)
	}
	if s.add(a, l); a.visible {
		s.recheck(s.place[a.To], s.place[a.To])
	}
	return nil
}

// Retract removes a literal's edge.
func (s *search) Retract(l sat.Literal) {
	if a, isEdge := s.edge(l); isEdge {
		if s.remove(a); a.visible {
			s.recheck(s.place[a.To], s.place[a.To])
		}
	}
}

// Blame moves a variable's reader up the agenda.
func (s *search) Blame(variable int32) {
	s.agenda.bump(s.variables[variable].reader)
	if s.partial {
		s.agenda.add(s.variables[variable].reader)
	}
}

// recheck puts on the agenda the readers that a change between two places is likely to touch.
func (s *search) recheck(low, high int32) {
	for _, node := range s.nodes[low:min(len(s.nodes), int(high)+1+4*s.Keys())] {
		if s.work++; s.isReader(node) {
			s.agenda.add(node)
		}
	}
}
