package graph

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// Required returns a graph whose paths are the orderings that the rules require.
// Its size is linear in the problem's.
func Required(p *problem.Problem, rules []level.Rule) *Graph {
	g := &Graph{Nodes: len(p.Ops)}
	for _, rule := range rules {
		g.AddRule(p, rule)
	}
	return g
}

// AddReadsFrom adds an edge from each known source to its reader.
func (g *Graph) AddReadsFrom(sources *problem.Sources) {
	g.Edges = slices.Grow(g.Edges, len(sources.Of))
	for reader, source := range sources.Of {
		if source >= 0 && sources.Needed[reader] {
			g.Add(source, Node(reader))
		}
	}
}

const noNode Node = -1

// A scope is the state of a rule among the operations that share its scope.
type scope struct {
	// barrier follows all that had ended when the latest target began.
	barrier Node
	// lastEnded heads the list of those that have ended since.
	lastEnded Node
}

// AddRule adds a rule's edges.
func (g *Graph) AddRule(p *problem.Problem, rule level.Rule) {
	if !slices.ContainsFunc(p.Ops, func(op problem.Op) bool { return op.Plays(rule.To) }) {
		return
	}
	release, ended := func(op *problem.Op) int32 { return op.End }, p.ByEnd()
	if rule.WhenDue {
		release = func(op *problem.Op) int32 { return op.Due }
		ended = p.SortedBy(release)
	}
	g.Edges = append(g.Edges, p.ExtraPairs(rule)...)
	// A session is a chain. Other scopes need edges both into and out of their barriers.
	if rule.Scope&level.SameProcess != 0 {
		g.Edges = slices.Grow(g.Edges, len(p.Ops))
	} else {
		g.Edges = slices.Grow(g.Edges, 2*len(p.Ops))
	}
	scopeOf := scopes(p, rule.Scope)
	endedBefore := make([]Node, len(p.Ops))
	follows := problem.Filled(len(p.Ops), noNode)
	for id := range p.Ops {
		target := &p.Ops[id]
		if !target.Plays(rule.To) {
			continue
		}
		for ; len(ended) > 0 && release(&p.Ops[ended[0]]) < target.Start; ended = ended[1:] {
			if op := &p.Ops[ended[0]]; op.Plays(rule.From) {
				s := scopeOf(op)
				endedBefore[ended[0]], s.lastEnded = s.lastEnded, ended[0]
			}
		}
		s := scopeOf(target)
		if last := s.lastEnded; last != noNode && endedBefore[last] == noNode && follows[last] == s.barrier {
			s.barrier = last // it already follows all the rest, as in a session
		} else if last != noNode {
			barrier := g.NewBarrier()
			for node := last; node != noNode; node = endedBefore[node] {
				g.Add(node, barrier)
			}
			if s.barrier != noNode {
				g.Add(s.barrier, barrier)
			}
			s.barrier = barrier
		}
		s.lastEnded = noNode
		if follows[id] = s.barrier; s.barrier != noNode {
			g.Add(s.barrier, Node(id))
		}
	}
}

func scopes(p *problem.Problem, shared level.Scope) func(*problem.Op) *scope {
	empty := []scope{{noNode, noNode}}
	if p.Keys() == 1 {
		shared &^= level.SameKey
	}
	switch shared {
	case level.Anywhere:
		return func(*problem.Op) *scope { return &empty[0] }
	case level.SameProcess:
		all := slices.Repeat(empty, p.Processes)
		return func(op *problem.Op) *scope { return &all[op.Process] }
	case level.SameKey:
		all := slices.Repeat(empty, p.Keys())
		return func(op *problem.Op) *scope { return &all[op.Key] }
	default:
		all := map[[2]int32]*scope{}
		return func(op *problem.Op) *scope {
			pair := [2]int32{op.Process, op.Key}
			if all[pair] == nil {
				all[pair] = &scope{noNode, noNode}
			}
			return all[pair]
		}
	}
}
