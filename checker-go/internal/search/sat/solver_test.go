package sat

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// atMostOne is a theory: of the first three variables, no two are true.
type atMostOne struct{ chosen []Literal }

func inTheory(l Literal) bool { return !l.Negated() && l.Variable() < 3 }

func (a *atMostOne) Assert(l Literal) []Literal {
	if inTheory(l) && len(a.chosen) > 0 {
		return []Literal{l.Not(), a.chosen[0].Not()}
	}
	if inTheory(l) {
		a.chosen = append(a.chosen, l)
	}
	return nil
}

func (a *atMostOne) Retract(l Literal) {
	a.chosen = slices.DeleteFunc(a.chosen, func(other Literal) bool { return other == l })
}

func (*atMostOne) Blame(int32) {}

const variables = 10

func satisfiable(clauses [][]Literal) bool {
	for set := range uint(1 << variables) {
		holds := func(l Literal) bool { return set>>l.Variable()&1 == 1 != l.Negated() }
		if bits.OnesCount(set&7) <= 1 && !slices.ContainsFunc(clauses, func(c []Literal) bool { return !slices.ContainsFunc(c, holds) }) {
			return true
		}
	}
	return false
}

// solve hands over each clause only once it is unit or false, as package learn does.
func solve(clauses [][]Literal) *Solver {
	s := New(&atMostOne{})
	for range variables {
		s.NewVariable()
	}
	for s.Core == nil {
		if s.Propagate() {
			continue
		}
		at := slices.IndexFunc(clauses, func(c []Literal) bool { return !slices.ContainsFunc(c, s.True) })
		if at < 0 {
			break
		}
		if open := slices.DeleteFunc(slices.Clone(clauses[at]), func(l Literal) bool { return s.True(l.Not()) }); len(open) > 1 {
			s.Decide(open[0])
		} else {
			var premises Premises
			premises.Add(at)
			s.Add(clauses[at], premises)
		}
	}
	return s
}

func TestAgreesWithBruteForce(t *testing.T) {
	dice, refuted := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		clauses := make([][]Literal, 36)
		for i := range clauses {
			for _, variable := range dice.Perm(variables)[:2+min(1, dice.IntN(8))] {
				clauses[i] = append(clauses[i], Literal(2*variable+dice.IntN(2)))
			}
		}
		s := solve(clauses)
		require.Equal(t, satisfiable(clauses), s.Core == nil)
		if s.Core == nil {
			continue
		}
		var core [][]Literal
		for i, c := range clauses {
			if s.Core.Has(i) {
				core = append(core, c)
			}
		}
		require.False(t, satisfiable(core), "the core is not enough")
		require.Less(t, len(core), len(clauses))
		refuted++
	}
	require.InDelta(t, 150, refuted, 110)
}
