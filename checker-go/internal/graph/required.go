package graph

import (
	"slices"

	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/level"
)

// Required returns a graph whose paths are the orderings that the rules require.
// Its size is linear in the model's.
func Required(m *model.Model, rules []level.Rule) *Graph {
	g := &Graph{Nodes: len(m.Ops)}
	for _, rule := range rules {
		g.AddRule(m, rule)
	}
	return g
}

// AddReadsFrom adds an edge from each known source to its reader.
func (g *Graph) AddReadsFrom(sources *model.Sources) {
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
func (g *Graph) AddRule(m *model.Model, rule level.Rule) {
	if !slices.ContainsFunc(m.Ops, func(op model.Op) bool { return op.Plays(rule.To) }) {
		return
	}
	release, ended := func(op *model.Op) int32 { return op.End }, m.ByEnd()
	if rule.WhenDue {
		release = func(op *model.Op) int32 { return op.Due }
		ended = m.SortedBy(release)
		g.Edges = append(g.Edges, m.DueEarly...)
	}
	// A session is a chain. Other scopes need edges both into and out of their barriers.
	if rule.Scope&level.SameProcess != 0 {
		g.Edges = slices.Grow(g.Edges, len(m.Ops))
	} else {
		g.Edges = slices.Grow(g.Edges, 2*len(m.Ops))
	}
	scopeOf := scopes(m, rule.Scope)
	endedBefore := make([]Node, len(m.Ops))
	follows := model.Filled(len(m.Ops), noNode)
	for id := range m.Ops {
		target := &m.Ops[id]
		if !target.Plays(rule.To) {
			continue
		}
		for ; len(ended) > 0 && release(&m.Ops[ended[0]]) < target.Start; ended = ended[1:] {
			if op := &m.Ops[ended[0]]; op.Plays(rule.From) {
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

func scopes(m *model.Model, shared level.Scope) func(*model.Op) *scope {
	empty := []scope{{noNode, noNode}}
	if m.Keys() == 1 {
		shared &^= level.SameKey
	}
	switch shared {
	case level.Anywhere:
		return func(*model.Op) *scope { return &empty[0] }
	case level.SameProcess:
		all := slices.Repeat(empty, m.Processes)
		return func(op *model.Op) *scope { return &all[op.Process] }
	case level.SameKey:
		all := slices.Repeat(empty, m.Keys())
		return func(op *model.Op) *scope { return &all[op.Key] }
	default:
		all := map[[2]int32]*scope{}
		return func(op *model.Op) *scope {
			pair := [2]int32{op.Process, op.Key}
			if all[pair] == nil {
				all[pair] = &scope{noNode, noNode}
			}
			return all[pair]
		}
	}
}
