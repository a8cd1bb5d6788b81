package sat

import (
	"cmp"
	"math"
	"slices"
)

// A clause is watched by its first two literals.
type clause struct {
	literals []Literal
	// usedAt is the latest conflict that it had a part in.
	usedAt   int
	premises Premises
}

// A watch has a blocker: a literal of the clause which, if true, saves looking at it.
type watch struct {
	*clause
	blocker Literal
}

// maxClauses bounds both the memory and the cost of propagation.
const maxClauses = 20_000

// store puts first the two literals that backtracking would unassign first.
func (s *Solver) store(literals []Literal, premises Premises) *clause {
	c := &clause{literals: slices.Clone(literals), usedAt: s.Conflicts, premises: premises}
	if s.Work += 8 + len(literals); len(literals) < 2 {
		return c
	}
	depth := func(l Literal) int32 {
		if s.True(l.Not()) {
			return s.levelOf(l)
		}
		return math.MaxInt32
	}
	for first := range 2 {
		for i := first + 1; i < len(literals); i++ {
			if depth(c.literals[i]) > depth(c.literals[first]) {
				c.literals[i], c.literals[first] = c.literals[first], c.literals[i]
			}
		}
	}
	if len(s.clauses) == maxClauses {
		s.forgetHalf()
	}
	s.clauses = append(s.clauses, c)
	s.watch(c)
	return c
}

func (s *Solver) watch(c *clause) {
	a, b := c.literals[0], c.literals[1]
	s.watches[a], s.watches[b] = append(s.watches[a], watch{c, b}), append(s.watches[b], watch{c, a})
}

// forgetHalf keeps the clauses that are short or were used lately. A forgotten
// one may still be a variable's reason.
func (s *Solver) forgetHalf() {
	for _, c := range s.clauses {
		s.watches[c.literals[0]], s.watches[c.literals[1]] = nil, nil
	}
	staleness := func(c *clause) int { return (s.Conflicts - c.usedAt + 1) * len(c.literals) }
	slices.SortStableFunc(s.clauses, func(a, b *clause) int { return cmp.Compare(staleness(a), staleness(b)) })
	s.clauses = slices.Delete(s.clauses, maxClauses/2, maxClauses)
	for _, c := range s.clauses {
		s.watch(c)
	}
	s.Work += 16 * maxClauses
}

// visitWatchers finds another literal to watch for each clause that watched one
// now false. It returns a clause that has none left.
func (s *Solver) visitWatchers(falsified Literal) (conflict *clause) {
	watchers := s.watches[falsified]
	kept := watchers[:0]
	for _, w := range watchers {
		if s.Work++; conflict != nil || s.True(w.blocker) {
			kept = append(kept, w)
			continue
		}
		literals := w.literals
		if literals[0] == falsified {
			literals[0], literals[1] = literals[1], falsified
		}
		other, free := literals[0], 2
		if w.blocker = other; s.True(other) {
			kept = append(kept, w)
			continue
		}
		for free < len(literals) && s.True(literals[free].Not()) {
			free++
		}
		if s.Work += 2 + free/4; free < len(literals) {
			literals[1], literals[free] = literals[free], falsified
			s.watches[literals[1]] = append(s.watches[literals[1]], w)
			continue
		}
		if kept = append(kept, w); s.True(other.Not()) {
			conflict = w.clause
		} else {
			s.assign(other, w.clause, s.level())
		}
	}
	s.watches[falsified] = kept
	return conflict
}
