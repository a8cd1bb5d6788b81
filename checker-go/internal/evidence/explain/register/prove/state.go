package prove

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A state is what every ordering must hold, given some suppositions.
type state struct {
	*prover
	// nodes are the operations that are known to have happened.
	nodes []node
	// required has the edges of the level's rules, and facts all others. Each
	// fact rests only on those before it.
	required table
	facts    []fact
	// order is the closure of both. If only the updates have one order, it lacks
	// the Superseded facts, and arbitration has them.
	order, arbitration relation
	// open has the readers that still need a source.
	open []choice
	// supposed has the operations that each open supposition speaks of, outermost first.
	supposed [][3]problem.ID
}

// What stands for a node or a fact where there is none.
const initial, none = -1, -1

type node struct {
	id problem.ID
	// neededBy is the fact that shows an indeterminate update to have happened.
	neededBy int
}

// A fact orders two nodes. The source in a ReadsFrom may be initial.
type fact struct {
	because  verdict.Because
	from, to int
	// read is the ReadsFrom that a derived fact rests on.
	read int
	// supposition has the bit of a fact that is supposed.
	supposition uint64
}

func (p *prover) newState() *state {
	empty := table{words: (len(p.core.Ops)+len(p.core.Readers)+2*maxDepth)/64 + 1}
	return &state{prover: p, required: empty, order: relation{empty, empty}, arbitration: relation{empty, empty}}
}

func (s *state) clone() *state {
	c := *s
	c.nodes, c.facts, c.open, c.supposed = slices.Clip(s.nodes), slices.Clip(s.facts), slices.Clip(s.open), slices.Clip(s.supposed)
	if c.required, c.order = s.required.clone(), s.order.clone(); s.arbitrated {
		c.arbitration = s.arbitration.clone()
	}
	return &c
}

func (s *state) id(n int) problem.ID {
	if n == initial {
		return problem.Initial
	}
	return s.nodes[n].id
}

func (s *state) op(n int) *problem.Op { return &s.Ops[s.nodes[n].id] }

func (s *state) nodeOf(id problem.ID) int {
	return slices.IndexFunc(s.nodes, func(n node) bool { return n.id == id })
}

// place returns an operation's node, and makes one if it has none.
func (s *state) place(id problem.ID, neededBy int) int {
	n := s.nodeOf(id)
	if n >= 0 || id == problem.Initial {
		return n
	}
	n, s.nodes = len(s.nodes), append(s.nodes, node{id, neededBy})
	s.required.grow()
	if s.order.grow(); s.arbitrated {
		s.arbitration.grow()
	}
	// Taking the nearest first leaves few edges that are not yet in the closure.
	for other := n - 1; other >= 0; other-- {
		for _, pair := range [][2]int{{other, n}, {n, other}} {
			if s.Requires(s.rules, s.id(pair[0]), s.id(pair[1])) {
				s.required.of(pair[0]).add(pair[1])
				s.link(pair[0], pair[1], true)
			}
		}
	}
	if s.explains(id) {
		s.findSources(n)
	}
	return n
}

func (s *state) findSources(reader int) {
	for _, symbol := range s.Wanted(s.id(reader)) {
		if source := s.OnlySource(s.id(reader), symbol); source >= problem.Initial {
			s.addFrom(source, fact{because: verdict.ReadsFrom, to: reader})
		} else {
			s.open = append(s.open, s.sourceChoice(reader, symbol))
		}
	}
}

// addFrom adds a fact that starts at an operation, which may not yet have a node.
func (s *state) addFrom(id problem.ID, f fact) int {
	at := len(s.facts)
	s.facts = append(s.facts, f)
	from := s.place(id, at)
	if s.facts[at].from = from; from != initial {
		s.link(from, f.to, true)
	}
	return from
}

func (s *state) add(f fact) {
	s.facts = append(s.facts, f)
	s.link(f.from, f.to, !s.onlyArbitrates(f))
}

func (s *state) onlyArbitrates(f fact) bool { return s.arbitrated && f.because == verdict.Superseded }

func (s *state) link(a, b int, ordered bool) {
	if ordered {
		s.order.add(a, b)
	}
	if s.arbitrated {
		s.arbitration.add(a, b)
	}
}

// replayOrder is the order in which updates are replayed, as far as it is known.
func (s *state) replayOrder() relation {
	if s.arbitrated {
		return s.arbitration
	}
	return s.order
}

// eachRival calls visit with each ReadsFrom, and each other update of its key.
func (s *state) eachRival(visit func(read, source, reader, rival int)) {
	for i, f := range s.facts {
		if f.because != verdict.ReadsFrom {
			continue
		}
		key := s.op(f.to).Key
		for u := range s.nodes {
			if op := s.op(u); op.Key == key && op.Updates() && u != f.from && u != f.to {
				visit(i, f.from, f.to, u)
			}
		}
	}
}

// follows reports whether an update is after a source.
func (s *state) follows(source, u int) bool { return source == initial || s.order.has(source, u) }

// saturate derives facts until there is a contradiction, and returns its proof,
// or until there are no more. Going in rounds keeps the proof short.
func (s *state) saturate() *proof {
	for {
		s.budget.Spend(len(s.nodes) * (len(s.open) + 8))
		if found := s.contradiction(); found != nil || !s.derive() {
			return found
		}
	}
}

// derive adds what keeps each rival from spoiling a reader's result, and reports
// whether any of that is new.
func (s *state) derive() bool {
	var derived []fact
	s.eachRival(func(read, source, reader, u int) {
		if source != initial && s.order.has(u, reader) && !s.replayOrder().has(u, source) && s.mustLose(source, reader) {
			derived = append(derived, fact{because: verdict.Superseded, from: u, to: source, read: read})
		}
		if s.serial && s.follows(source, u) && !s.order.has(reader, u) {
			derived = append(derived, fact{because: verdict.NotYetOverwritten, from: reader, to: u, read: read})
		}
	})
	for _, f := range derived {
		s.add(f)
	}
	s.budget.Spend(len(s.facts) + len(derived)*len(s.nodes)/4)
	return len(derived) > 0
}

// mustLose reports whether each other update that a reader follows has to be before its source.
func (s *state) mustLose(source, reader int) bool {
	if !s.hiding {
		return s.serial || s.arbitrated
	}
	harmless := s.harmlessTo(s.id(reader))
	return len(harmless) == 1 && harmless[0] == s.id(source)
}

func (p *prover) harmlessTo(reader problem.ID) []problem.ID {
	if _, known := p.harmless[reader]; !known {
		p.harmless[reader] = slices.DeleteFunc(p.Harmless(reader), func(id problem.ID) bool { return id == reader })
	}
	return p.harmless[reader]
}
