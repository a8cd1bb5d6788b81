package local

import (
	"math/rand/v2"
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// A search is Morris's breakout method: it makes the best shift for a wrong
// reader or, if all would cost more than they save, raises that reader's weight.
type search struct {
	shifter
	budget *limit.Budget
	random *rand.Rand
	// wrong has all the wrong readers, and some that no longer are.
	wrong  []problem.ID
	listed []bool
	// heavy has the readers whose weight is raised, and raises counts toward lowering them.
	heavy  []problem.ID
	raises int

	progress

	// best is the best shift so far for one repair, drawn from among ties.
	best shift
	ties int
}

// newSearch lets arrange change the first order, which it must keep topological.
func newSearch(in *strategy.Input, arrange func(nodes []graph.Node, predecessors problem.Lists)) *search {
	o := newOrder(in.Problem, in.Required(), in.Sources().Needed, arrange)
	s := &search{shifter: newShifter(o), random: rand.New(rand.NewPCG(0, 0)), listed: make([]bool, len(in.Ops))}
	for id := range s.ops {
		s.check(id)
	}
	in.Budget.Spend(2 * len(in.Ops))
	return s
}

func (s *search) run(in *strategy.Input) problem.Outcome {
	// A short history has few orders, and is better left to a complete search.
	patience := in.Effort.Scale(16 * int64(s.ops))
	for s.budget = in.Budget; len(s.wrong) > 0; {
		at := s.random.IntN(len(s.wrong))
		switch reader := s.wrong[at]; {
		case !s.isWrong(reader):
			s.wrong[at] = s.wrong[len(s.wrong)-1]
			s.wrong, s.listed[reader] = s.wrong[:len(s.wrong)-1], false
		case patience == 0 || !s.budget.Spend(1):
			return problem.Undecided()
		default:
			patience--
			if s.isStuck() {
				s.resetAround(reader)
			} else {
				s.repair(reader)
			}
		}
	}
	return problem.Holds(&problem.Ordering{Serial: true, Total: s.total()})
}

func (s *search) isWrong(id problem.ID) bool {
	return s.cells[id].weight > 0 && s.cells[id].cost(s.seenBy(id)) > 0
}

func (s *search) check(id problem.ID) {
	if !s.listed[id] && s.isWrong(id) {
		s.listed[id], s.wrong = true, append(s.wrong, id)
	}
}

// checkFrom checks an operation, and the readers that it could be the source of.
func (s *search) checkFrom(node graph.Node) {
	if node >= s.ops {
		return
	}
	s.check(node)
	for id := s.cells[node].next; id < s.ops; id = s.cells[id].next {
		if s.check(id); s.cells[id].alwaysUpdates() {
			break
		}
	}
}

func (s *search) commit() {
	s.apply(s.best)
	for _, node := range s.block {
		s.checkFrom(node)
	}
	for _, h := range s.hops {
		s.checkFrom(h.id)
	}
	s.budget.Spend(len(s.hops) / 2)
}

// raise adds to a reader's weight. Now and then it lowers all that are raised, a
// little more slowly than they rise.
func (s *search) raise(reader problem.ID) {
	if s.cells[reader].weight++; s.cells[reader].weight == 2 {
		s.heavy = append(s.heavy, reader)
	}
	if s.raises++; s.raises < (len(s.heavy)+10)*6/5 {
		return
	}
	for _, id := range s.heavy {
		s.cells[id].weight--
	}
	s.raises, s.heavy = 0, slices.DeleteFunc(s.heavy, func(id problem.ID) bool { return s.cells[id].weight == 1 })
}
