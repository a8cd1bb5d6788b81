package learn

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/sat"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

type search struct {
	*problem.Problem
	*order
	// partial says that a reader sees only what the ordering puts before it,
	// arbitrated that it returns the last of that, and hides that it resolves its
	// whole frontier by value.
	partial, arbitrated, hides bool
	realTimePrime              bool
	// end follows every acknowledged operation. A total order leaves out all that is after it.
	end graph.Node

	solver    *sat.Solver
	literals  map[uint64]sat.Literal
	variables []variable
	agenda    agenda
	random    *rand.Rand
	// aged and restartAt count conflicts.
	aged, restartAt int
	// premiseOf numbers from 1 the operations that clauses have spoken of.
	premiseOf []int32
	premises  int32

	chains
	view
	lemma
	clause []sat.Literal
}

const (
	conflictsPerRestart = 500
	// workPerStep makes a step take about as long as in the other searches.
	workPerStep = 16
)

func newSearch(in *strategy.Input, guide []graph.Node) *search {
	s := &search{}
	s.start(in, guide)
	return s
}

// start makes the first order as like the guide as the rules allow. The
// operations that the guide lacks come last.
func (s *search) start(in *strategy.Input, guide []graph.Node) {
	convergent, lww := in.Level.Convergence == level.Convergent, in.Semantics.Resolve == verdict.LastWriterWins
	g := in.Required().Clone()
	*s = search{
		Problem: in.Problem, partial: !strategy.Serial(in), arbitrated: convergent && lww, hides: convergent && !lww,
		realTimePrime: !strategy.Serial(in) && in.Level.Relationship.Has(level.RealTimePrime), end: g.NewBarrier(),
		solver: sat.New(s), literals: map[uint64]sat.Literal{}, random: rand.New(rand.NewPCG(0, 0)),
		premiseOf: make([]int32, len(in.Ops)), chains: newChains(in.Problem, in.Level), view: newView(g.Nodes + 1),
	}
	for _, id := range in.ByEnd() {
		g.Add(id, s.end)
	}
	s.order = newOrder(g, slices.Concat(guide, []graph.Node{s.end}, byInvocation(in.Problem, false)))
	s.agenda = newAgenda(slices.Clone(s.place[:len(in.Ops)]))
	in.Budget.Spend(2 * g.Nodes)
}

func (s *search) run(budget *limit.Budget) problem.Outcome {
	for s.solver.Core == nil {
		work := s.work + s.solver.Work + 1
		if s.work, s.solver.Work = work%workPerStep, 0; !budget.Spend(work / workPerStep) {
			return problem.Undecided()
		}
		if s.solver.Propagate() {
			continue
		}
		for ; s.aged < s.solver.Conflicts; s.aged++ {
			s.agenda.age()
		}
		switch {
		case s.solver.Conflicts >= s.restartAt:
			s.restartAt = s.solver.Conflicts + conflictsPerRestart
			s.solver.Restart()
		case len(s.agenda.heap) == 0:
			if s.allIsWell() {
				return problem.Holds(s.witness())
			}
		case s.isWrong(s.agenda.heap[0]):
			s.explain()
			s.enforce()
		default:
			s.agenda.dropFirst()
			s.work += 8
		}
	}
	return problem.Violated(s.core()...)
}

func (s *search) isReader(node graph.Node) bool { return int(node) < len(s.Ops) && s.Ops[node].Reads() }

// allIsWell looks at every reader, since the agenda may have missed one.
func (s *search) allIsWell() bool {
	for id := range problem.ID(len(s.Ops)) {
		if s.isReader(id) && s.isWrong(id) {
			s.agenda.add(id)
		}
	}
	return len(s.agenda.heap) == 0 && !s.breaksRealTime()
}

// enforce takes a step toward making the lemma true. It strikes the options that
// would close a cycle. If two are left it decides on the cheaper, and otherwise
// the solver gets the lemma.
func (s *search) enforce() {
	slices.SortStableFunc(s.options, func(a, b option) int { return cmp.Compare(a.cost, b.cost) })
	s.work += 4 * len(s.options)
	clause, cheapest, struck := s.denials, noLiteral, false
	for _, o := range s.options {
		l := s.literal(o.atom)
		s.variables[l.Variable()].reader, clause = s.reader, append(clause, l)
		switch {
		case s.solver.True(l.Not()):
		case s.place[o.From] > s.place[o.To] && s.reaches(o.From, o.To, false):
			s.clause, struck = s.denyPath(append(s.clause[:0], l.Not()), o.To), true
			s.solver.Entail(s.clause)
		case cheapest == noLiteral:
			cheapest = l
		case struck:
			return // what follows from that comes before any decision
		default:
			s.solver.Decide(cheapest)
			return
		}
	}
	slices.Sort(clause)
	s.agenda.bump(s.reader)
	s.solver.Add(slices.Compact(clause), s.premisesOf(s.reader, s.rival))
}

func (s *search) premisesOf(ids ...problem.ID) (premises sat.Premises) {
	for _, id := range ids {
		if id == problem.Initial {
			continue
		}
		if s.premiseOf[id] == 0 {
			s.premises++
			s.premiseOf[id] = s.premises
		}
		premises.Add(int(s.premiseOf[id]))
	}
	return premises
}

// core returns the operations that the refutation rests on.
func (s *search) core() (core []problem.ID) {
	for id, premise := range s.premiseOf {
		if premise != 0 && s.solver.Core.Has(int(premise)) {
			core = append(core, problem.ID(id))
		}
	}
	return core
}
