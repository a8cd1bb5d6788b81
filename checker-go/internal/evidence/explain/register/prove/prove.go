// Package prove finds a proof that a few operations on registers violate a level.
// It derives what their ordering must hold (state.go), and where that leads to no
// contradiction it splits into cases (split.go), as a SAT solver does. Unlike the
// engines it is slow, and keeps the reason for everything. Nothing rests on its
// being right: package refute checks what it finds.
package prove

import (
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// The limits of a proof.
const (
	// MaxOps is how many operations it may start from.
	MaxOps = 1000
	// MaxSteps counts the steps of all its cases.
	MaxSteps = 2000
	// maxDepth is how many suppositions may be open at once.
	maxDepth = 64
)

// A Core is the part of a problem that is thought to violate a level.
type Core struct {
	// Ops are the operations to order. Each possible source of a reader joins
	// them in the case that supposes it.
	Ops []problem.ID
	// Readers are those of Ops whose results must be explained, in order.
	Readers []problem.ID
	// Spare are updates that join Ops only where they stand in a reader's way.
	Spare []problem.ID
}

// A Model is an ordering that explains the readers of a core.
type Model struct {
	// Ops are in order. Ordering names them by their places in it.
	Ops      []problem.ID
	Ordering *problem.Ordering
}

type prover struct {
	*problem.Problem
	core   Core
	level  level.Level
	rules  []level.Rule
	budget *limit.Budget
	// serial says that the ordering is total, arbitrated that only the updates
	// have one order, and hiding that a reader resolves its frontier by value.
	serial, arbitrated, hiding bool
	// harmless caches Problem.Harmless, less the reader itself.
	harmless map[problem.ID][]problem.ID
	// consistent is a state in which every choice is made, and nothing contradicts.
	consistent *state
}

// Violation returns a proof, without its sentences. Failing that it returns a
// model if it came upon one, and otherwise it has reached a limit.
func Violation(p *problem.Problem, l level.Level, core Core, budget *limit.Budget) ([]verdict.Step, *Model) {
	if len(core.Ops) > MaxOps {
		return nil, nil
	}
	convergent, lastWins := l.Convergence == level.Convergent, p.Semantics.Resolve == verdict.LastWriterWins
	pr := &prover{
		Problem: p, core: core, level: l, rules: l.Rules(), budget: budget, harmless: map[problem.ID][]problem.ID{},
		serial: l.Convergence == level.Serial, arbitrated: convergent && lastWins, hiding: convergent && !lastWins,
	}
	s := pr.newState()
	for _, id := range core.Ops {
		if !p.Ops[id].Optional() {
			s.place(id, none)
		}
	}
	if found := s.refute(); found != nil {
		return pr.export(flattened(found.steps)), nil
	}
	if pr.consistent != nil {
		return nil, pr.consistent.model()
	}
	return nil, nil
}

func (p *prover) explains(id problem.ID) bool {
	_, found := slices.BinarySearch(p.core.Readers, id)
	return found
}

// model returns the ordering of a consistent state.
func (s *state) model() *Model {
	m := &Model{Ordering: &problem.Ordering{Serial: s.serial}}
	for _, n := range s.nodes {
		m.Ops = append(m.Ops, n.id)
	}
	slices.Sort(m.Ops)
	place := func(n int) problem.ID {
		if n == initial {
			return problem.Initial
		}
		at, _ := slices.BinarySearch(m.Ops, s.nodes[n].id)
		return problem.ID(at)
	}
	if s.serial {
		for _, n := range s.order.sorted(len(s.nodes)) {
			m.Ordering.Total = append(m.Ordering.Total, place(n))
		}
		return m
	}
	for _, f := range s.facts {
		if edge := (problem.Edge{From: place(f.from), To: place(f.to)}); f.because == verdict.ReadsFrom {
			m.Ordering.ReadsFrom = append(m.Ordering.ReadsFrom, edge)
		} else if s.hiding {
			m.Ordering.Edges = append(m.Ordering.Edges, edge)
		}
	}
	return m
}
