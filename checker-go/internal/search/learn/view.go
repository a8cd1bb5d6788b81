package learn

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/verdict"
)

// A view is what one reader sees, under the present edges and order.
type view struct {
	reader problem.ID
	// frontier is latest first. It is cut short where the rest cannot matter.
	frontier []problem.ID
	// lacks is a symbol that the frontier should offer. If there is none, rival
	// should not be in the frontier. Otherwise rival is its first, or Initial.
	lacks problem.Symbol
	rival problem.ID

	// seenIn holds the latest scan in which a node was found to be before the reader,
	// and hiddenBy then the update of the key that is between them, or the reader.
	seenIn   []int32
	hiddenBy []graph.Node
	scan     int32
}

func newView(nodes int) view {
	return view{seenIn: make([]int32, nodes), hiddenBy: make([]graph.Node, nodes)}
}

func (s *search) updatesKey(node graph.Node, key int32) bool {
	return int(node) < len(s.Ops) && s.Ops[node].Key == key && s.Ops[node].Updates()
}

// included reports whether the operation is in the ordering.
func (s *search) included(id problem.ID) bool {
	switch {
	case !s.Ops[id].Optional():
		return true
	case s.partial:
		return slices.ContainsFunc(s.outOf.asserted[id], func(l link) bool { return l.visible })
	default:
		return s.place[id] < s.place[s.end]
	}
}

// look scans back from the reader for its frontier. If thorough, it goes on to
// mark all that the reader sees.
func (s *search) look(reader problem.ID, thorough bool) {
	s.scan++
	s.reader, s.frontier = reader, s.frontier[:0]
	key, at := s.Ops[reader].Key, s.place[reader]
	if !s.partial {
		for at--; at >= 0 && len(s.frontier) == 0; at-- {
			if s.work++; s.updatesKey(s.nodes[at], key) {
				s.frontier = append(s.frontier, s.nodes[at])
			}
		}
		return
	}
	// exposed counts the nodes still to come that no update hides.
	exposed := 1
	mark := func(node, hider graph.Node) {
		switch s.work++; {
		case s.seenIn[node] != s.scan:
			if s.seenIn[node], s.hiddenBy[node] = s.scan, hider; hider == reader {
				exposed++
			}
		case s.hiddenBy[node] == reader && hider != reader:
			s.hiddenBy[node], exposed = hider, exposed-1
		}
	}
	for s.seenIn[reader], s.hiddenBy[reader] = s.scan, reader; at >= 0 && (exposed > 0 || thorough); at-- {
		node := s.nodes[at]
		if s.work++; s.seenIn[node] != s.scan {
			continue
		}
		hider := s.hiddenBy[node]
		if hider == reader {
			exposed--
		}
		if hider == reader && node != reader && s.updatesKey(node, key) {
			s.frontier, hider = append(s.frontier, node), node
			if s.arbitrated || !thorough && !s.hides && s.Siblings == nil && s.Ops[node].Serves(s.Ops[reader].Wants) {
				return
			}
		}
		for _, other := range s.into.required.Of(node) {
			mark(other, hider)
		}
		for _, l := range s.into.asserted[node] {
			if l.visible {
				mark(l.other, hider)
			}
		}
	}
}

// source returns the first of the frontier to offer a symbol, or Initial.
func (s *search) source(symbol problem.Symbol) problem.ID {
	for _, id := range s.frontier {
		if s.Ops[id].Serves(symbol) {
			return id
		}
	}
	return problem.Initial
}

func (s *search) mayReadInitial(reader problem.ID) bool {
	return s.Initials[s.Ops[reader].Key].Serves(s.Ops[reader].Wants) && s.Siblings[reader] == nil
}

// isWrong reports whether a reader's frontier fails to give its result, and notes why.
func (s *search) isWrong(reader problem.ID) bool {
	if !s.included(reader) {
		return false
	}
	s.look(reader, false)
	if s.lacks, s.rival = s.Ops[reader].Wants, problem.Initial; len(s.frontier) == 0 {
		return !s.mayReadInitial(reader)
	}
	s.rival = s.frontier[0]
	if s.Siblings[reader] != nil && !s.partial {
		return true
	}
	for _, s.lacks = range s.Wanted(reader) {
		if s.source(s.lacks) == problem.Initial {
			return true
		}
	}
	if s.lacks = problem.NoSymbol; s.hides {
		for _, s.rival = range s.frontier {
			if s.intrudes(&s.Ops[s.rival]) {
				return true
			}
		}
	}
	return false
}

// intrudes reports whether an update of the frontier changes what siblings or max makes of it.
func (s *search) intrudes(update *problem.Op) bool {
	return !slices.ContainsFunc(s.Wanted(s.reader), func(symbol problem.Symbol) bool {
		source := &s.Ops[s.source(symbol)]
		return update.Value == source.Value || s.Semantics.Resolve == verdict.Max && s.Rank(update) <= s.Rank(source)
	})
}
