package prove

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A demand is something that a proof needs of the update that its case supposes.
type demand func(id problem.ID, span *problem.Span) bool

// A generalizer collects what a case's proof needs of its source.
type generalizer struct {
	*state
	choice  *choice
	source  problem.ID
	demands []demand
	// groups has the cases that enclose the step at hand, within that proof.
	groups []*candidate
}

// alike returns the test of whether a case's proof holds for another update in
// the place of its source, or nil if it holds for none.
func (s *state) alike(c *choice, refuted *candidate) func(problem.ID) bool {
	if refuted.source == problem.Initial || c.because == verdict.NoOrderLeft || len(c.left) == 1 {
		return nil
	}
	for depth, named := range s.supposed {
		if refuted.uses>>depth&1 == 1 && slices.Contains(named[:], refuted.source) {
			return nil
		}
	}
	g := &generalizer{state: s, choice: c, source: refuted.source}
	if !g.collect(refuted.steps) {
		return nil
	}
	span := &problem.Span{Only: problem.Mixed}
	alike := func(id problem.ID) bool {
		span.Op = s.Ops[id]
		return span.Value == s.Ops[g.source].Value && !slices.ContainsFunc(g.demands, func(met demand) bool { return !met(id, span) })
	}
	if !alike(refuted.source) {
		return nil
	}
	return alike
}

// collect reports false if the steps hold only for the source itself.
func (g *generalizer) collect(steps []step) bool {
	for _, s := range steps {
		if s.names(g.source) && !g.collectFrom(s) {
			return false
		}
		for i := range s.cases {
			c := &s.cases[i]
			if s.because == verdict.NoOrderLeft {
				if !g.collect(c.steps) {
					return false
				}
				continue
			}
			if g.groups = append(g.groups, c); c.source == g.source || !g.collect(c.steps) {
				return false
			}
			g.groups = g.groups[:len(g.groups)-1]
		}
	}
	return true
}

func (g *generalizer) collectFrom(s step) bool {
	source, readers := s.reading()
	if source == g.source && (g.choice.because != verdict.NoSourceLeft || slices.ContainsFunc(readers, func(id problem.ID) bool { return id != g.id(g.choice.reader) })) {
		return false
	}
	if g.hiding && s.because == verdict.Superseded && s.before != g.source {
		return false
	}
	if slices.Contains(readers, g.source) {
		if g.hiding || g.Siblings != nil {
			return false
		}
		wants := g.Ops[g.source].Wants
		g.demands = append(g.demands, func(_ problem.ID, span *problem.Span) bool { return span.Wants == wants && !span.Serves(wants) })
	}
	switch s.because {
	case verdict.RealTime, verdict.Session, verdict.Due, verdict.FinalRead:
		g.demandOfPair(s, func(a, b *problem.Span) bool {
			for _, rule := range g.rules {
				if g.Orders(rule, a, b) && problem.ReasonOf(rule) == s.because {
					return true
				}
			}
			return false
		})
	case verdict.AgainstRealTime:
		g.demandOfPair(s, func(a, b *problem.Span) bool { return g.EndsFirst(b, a) })
	case verdict.ReadsFrom, verdict.Circular:
	default:
		for _, other := range []problem.ID{s.before, s.after, s.via} {
			if members := g.membersOf(other); other != g.source {
				g.demands = append(g.demands, func(id problem.ID, _ *problem.Span) bool {
					_, same := slices.BinarySearch(members, id)
					return !same
				})
			}
		}
	}
	return true
}

// demandOfPair demands a relation between the step's Before and its After.
func (g *generalizer) demandOfPair(s step, related func(before, after *problem.Span) bool) {
	if s.before == g.source {
		after := g.SpanOf(g.membersOf(s.after)...)
		g.demands = append(g.demands, func(_ problem.ID, span *problem.Span) bool { return related(span, &after) })
	} else {
		before := g.SpanOf(g.membersOf(s.before)...)
		g.demands = append(g.demands, func(_ problem.ID, span *problem.Span) bool { return related(&before, span) })
	}
}

// membersOf returns the operations that an ID stands for at the step at hand.
func (g *generalizer) membersOf(id problem.ID) []problem.ID {
	for _, c := range slices.Backward(g.groups) {
		if c.source == id {
			return c.members
		}
	}
	return []problem.ID{id}
}

// preferWrite lets a plain write stand for its group, or else a reader of the core,
// since another CAS would add a reader to the counterexample whose result does not matter.
func (s *state) preferWrite(c *candidate) {
	if len(c.members) == 1 || !s.Ops[c.source].Reads() || s.explains(c.source) {
		return
	}
	for _, fits := range []func(problem.ID) bool{func(id problem.ID) bool { return !s.Ops[id].Reads() }, s.explains} {
		for _, id := range c.members {
			if fits(id) && !mentions(c.steps, id) {
				c.steps, c.source = renamed(c.steps, c.source, id), id
				return
			}
		}
	}
}

func mentions(steps []step, id problem.ID) bool {
	return slices.ContainsFunc(steps, func(s step) bool {
		return s.names(id) || slices.ContainsFunc(s.cases, func(c candidate) bool { return c.source == id || mentions(c.steps, id) })
	})
}

func renamed(steps []step, old, fresh problem.ID) []step {
	rename := func(ids ...*problem.ID) {
		for _, id := range ids {
			if *id == old {
				*id = fresh
			}
		}
	}
	steps = slices.Clone(steps)
	for i := range steps {
		s := &steps[i]
		rename(&s.before, &s.after, &s.via)
		s.cases = slices.Clone(s.cases)
		for j := range s.cases {
			c := &s.cases[j]
			if c.steps = renamed(c.steps, old, fresh); c.source == old {
				c.source, c.members = fresh, []problem.ID{fresh}
			}
		}
	}
	return steps
}
