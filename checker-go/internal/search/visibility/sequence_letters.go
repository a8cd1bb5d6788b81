package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

func (r *sequenceRule) chooseSpelling(reader problem.ID) (*spelling, bool) {
	text, _ := r.Type.Spell(r.Data(reader))
	key := r.Ops[reader].Key
	matches, steps := spell(text, &r.puts[key], &r.appends[key])
	if r.Budget.Spend(steps / 8); len(matches) == 0 {
		return nil, r.fail(func() { r.suspect(reader) })
	}
	s := &spelling{reader: reader, letters: make([]letter, 0, len(matches)), unnamed: map[*piece]int{}, whole: true}
	for at := start; at < len(text); {
		for matches[0].at < at {
			matches = matches[1:]
		}
		count := 1
		for count < len(matches) && matches[count].at == at {
			count++
		}
		here := matches[:count]
		if m := here[0]; count == 1 && len(m.updates) == 1 && len(s.forks) == 0 {
			s.letters, at = append(s.letters, letter{m.updates[0], noCause}), m.end()
			continue
		}
		next, ok := r.chooseLetter(s, here, matches[count:])
		if !ok || next == unanswered {
			return s, ok
		}
		at = next
	}
	return s, r.usesEachOnce(s)
}

// chooseLetter returns the position after one of the matches, or unanswered if it cannot tell.
func (r *sequenceRule) chooseLetter(s *spelling, here, later []match) (next int, ok bool) {
	var updates []problem.ID
	var matched []match
	for _, m := range here {
		r.Budget.Spend(len(m.updates) / 8)
		r.startWalk()
		for _, l := range s.uses[m.piece] {
			r.reachedIn[l.update] = r.epoch
		}
		for _, update := range m.updates {
			if update == problem.Initial || r.reachedIn[update] != r.epoch {
				updates, matched = append(updates, update), append(matched, m)
			}
		}
	}
	letters, forks, best := s.letters, s.forks, 0
	if here[0].at == start {
		best = r.likeliestPut(s.reader, updates, later)
	} else {
		best = r.likeliestAppend(s, updates)
	}
	answer, why, ok := r.choose(question{s.reader, int32(here[0].at), len(updates), best, func() {
		for _, fork := range forks {
			r.blameChoice(fork)
		}
		for _, l := range letters {
			if slices.ContainsFunc(here, func(m match) bool { return slices.Contains(m.updates, l.update) }) {
				r.blameChoice(l.cause)
			}
		}
	}})
	switch {
	case !ok:
		return 0, false
	case answer == unanswered && len(here) > 1:
		s.whole = false
		return unanswered, true
	case answer == unanswered && here[0].at == start:
		s.whole = false
		return here[0].end(), true
	case answer == unanswered:
		s.unnamed[here[0].piece]++
		return here[0].end(), s.unnamed[here[0].piece] <= len(updates) || r.fail(func() { r.suspect(s.reader) })
	case len(here) > 1:
		s.forks = append(s.forks, why)
	}
	if m := matched[answer]; len(m.updates) > 1 && m.at != start {
		if s.uses == nil {
			s.uses = map[*piece][]letter{}
		}
		s.uses[m.piece] = append(s.uses[m.piece], letter{updates[answer], why})
	}
	s.letters = append(s.letters, letter{updates[answer], why})
	return matched[answer].end(), true
}

// usesEachOnce fails if a result shows one update twice.
func (r *sequenceRule) usesEachOnce(s *spelling) bool {
	r.startWalk()
	for i, l := range s.letters {
		if l.update == problem.Initial {
			continue
		}
		if r.reachedIn[l.update] == r.epoch {
			first := slices.IndexFunc(s.letters, func(other letter) bool { return other.update == l.update })
			return r.fail(func() { r.blameLetters([]letter{s.letters[first], s.letters[i]}); r.suspect(s.reader) })
		}
		r.reachedIn[l.update] = r.epoch
	}
	return true
}

// likeliestPut guesses that a put came just before the appends that follow it or,
// if none do, just after all that the reader must see.
func (r *sequenceRule) likeliestPut(reader problem.ID, puts []problem.ID, later []match) int {
	if len(puts) == 1 {
		return 0
	}
	if len(later) > 0 {
		return max(0, nearest(puts, later[0].updates[0])-1)
	}
	if view := r.view(reader, empty); len(view) > 0 {
		return nearest(puts, view[len(view)-1])
	}
	return 0
}

// likeliestAppend picks, of equal appends, the next in the arbitration so far. Where
// views bear on each other, one that the reader sees anyway comes first.
func (r *sequenceRule) likeliestAppend(s *spelling, appends []problem.ID) (best int) {
	floor, nodes := int32(-1), len(r.place)
	if last := len(s.letters) - 1; last >= 0 && s.letters[last].update != problem.Initial {
		floor = r.place[s.letters[last].update]
	}
	rank := func(update problem.ID) int {
		switch place, seen := int(r.place[update]), r.sees(s.reader, update); {
		case place > int(floor) && (seen || r.Level.Relationship == level.None):
			return place
		case seen && len(s.letters) > 0 && s.letters[0].update == problem.Initial:
			return nodes + place
		case place > int(floor):
			return 2*nodes + place
		case place < 0:
			return 3 * nodes
		default:
			return 4*nodes - place
		}
	}
	for i, update := range appends {
		if rank(update) < rank(appends[best]) {
			best = i
		}
	}
	return best
}
