package learn

import (
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/sat"
)

// A lemma is a clause that every valid ordering meets, and the present one does not.
type lemma struct {
	// denials are false literals: the reasons why the reader sees what it does.
	denials []sat.Literal
	// options are the least changes that could mend that. One for each chain and
	// direction is enough, since it follows from any greater one.
	options []option
}

type option struct {
	atom
	cost int32
}

// explain builds the lemma for the reader that isWrong has just looked at.
func (s *search) explain() {
	s.denials, s.options = s.denials[:0], s.options[:0]
	switch optional := s.Ops[s.reader].Optional(); {
	case optional && s.partial:
		seenBy := s.outOf.asserted[s.reader]
		s.denials = append(s.denials, seenBy[slices.IndexFunc(seenBy, func(l link) bool { return l.visible })].literal.Not())
	case optional:
		s.offer(before(s.end, s.reader), 0)
	}
	switch {
	case !s.partial && s.Siblings[s.reader] != nil:
	case !s.partial || s.arbitrated:
		s.explainLoss()
	case s.lacks != problem.NoSymbol:
		s.explainHiddenSources()
	default:
		s.explainIntruder()
	}
}

// offer adds an option. One that goes against the order costs more than any that
// does not, and the more the further it goes.
func (s *search) offer(a atom, cost int32) {
	if a.From == a.To || a.visible && s.realTimePrime && s.EndsBefore(a.To, a.From) {
		return
	}
	if against := s.place[a.From] - s.place[a.To]; against > 0 {
		cost += int32(2*len(s.nodes)) + 2*against
	}
	s.options = append(s.options, option{a, cost})
}

// denySeeing adds the reasons why a node sees an update.
func (s *search) denySeeing(node graph.Node, update problem.ID) {
	s.reaches(node, update, true)
	s.denials = s.denyPath(s.denials, update)
}

// explainLoss is for a reader that returns the last update that it sees. The
// lemma: it does not see the rival, or it sees a source that comes after the rival.
func (s *search) explainLoss() {
	reader, rival, rivalAt := s.reader, s.rival, int32(-1)
	if rival != problem.Initial {
		if rivalAt = s.place[rival]; s.partial {
			s.denySeeing(reader, rival)
		} else {
			s.offer(before(reader, rival), 0)
		}
	}
	for _, sources := range s.providers(s.lacks) {
		next := sort.Search(len(sources), func(i int) bool { return s.place[sources[i]] > rivalAt })
		if s.work += 4; next > 0 {
			s.offer(before(rival, sources[next-1]), 0)
		}
		if next < len(sources) && s.partial {
			s.offer(visibleTo(sources[next], reader), s.place[sources[next]]-rivalAt)
		} else if next < len(sources) {
			s.offer(before(sources[next], reader), 0)
		}
	}
}

// lastSeen returns the place in a chain of the last update that the reader sees, or -1.
func (s *search) lastSeen(updates chain) int {
	s.work += 4
	return sort.Search(len(updates), func(i int) bool { return s.seenIn[updates[i]] != s.scan || updates[i] == s.reader }) - 1
}

// explainHiddenSources is for a frontier that lacks a value. The lemma: on some
// chain, the last source that the reader sees is not hidden, or it sees the next.
func (s *search) explainHiddenSources() {
	s.look(s.reader, true)
	if s.mayReadInitial(s.reader) {
		s.denySeeing(s.reader, s.rival)
	}
	for _, sources := range s.providers(s.lacks) {
		last := s.lastSeen(sources)
		if last >= 0 {
			s.denySeeing(s.reader, s.hiddenBy[sources[last]])
			s.denySeeing(s.hiddenBy[sources[last]], sources[last])
		}
		if last+1 < len(sources) {
			s.offer(visibleTo(sources[last+1], s.reader), s.place[sources[last+1]])
		}
	}
}

// explainIntruder is for a frontier with one update too many. The lemma: the reader
// does not see that rival, or it sees a harmless update that hides it.
func (s *search) explainIntruder() {
	s.look(s.reader, true)
	s.denySeeing(s.reader, s.rival)
	for _, symbol := range s.Wanted(s.reader) {
		for _, hiders := range s.companions(&s.Ops[s.source(symbol)]) {
			last := s.lastSeen(hiders)
			if last >= 0 {
				s.offer(visibleTo(s.rival, hiders[last]), max(0, s.place[s.reader]-s.place[hiders[last]]))
			}
			if last+1 < len(hiders) {
				s.offer(visibleTo(hiders[last+1], s.reader), s.place[s.reader]-s.place[s.rival]+max(0, s.place[s.rival]-s.place[hiders[last+1]]))
			}
		}
	}
}

// breaksRealTime looks, under rt-prime, for an operation that is before one that
// had ended when it began. It learns from the first.
func (s *search) breaksRealTime() bool {
	if !s.realTimePrime {
		return false
	}
	lastBegun := make([]problem.ID, len(s.nodes))
	s.work += 4 * len(s.nodes)
	for _, node := range s.nodes {
		for _, other := range s.into.required.Of(node) {
			lastBegun[node] = max(lastBegun[node], lastBegun[other])
		}
		for _, l := range s.into.asserted[node] {
			if l.visible {
				lastBegun[node] = max(lastBegun[node], lastBegun[l.other])
			}
		}
		if int(node) >= len(s.Ops) {
			continue
		}
		if lastBegun[node] = max(lastBegun[node], node); s.EndsBefore(node, lastBegun[node]) {
			s.denials = s.denials[:0]
			s.denySeeing(node, lastBegun[node])
			s.solver.Add(s.denials, s.premisesOf(node, lastBegun[node]))
			return true
		}
	}
	return false
}
