package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// sequenceRule explains the reads of a list or a string. A result is spelled by
// one put, or the initial value, and then some appends. The reader replays those
// last and in that order, and every other update that it sees before the put.
type sequenceRule struct {
	shown
	puts, appends []lexicon
	// idle has the appends of nothing, which any replay may have anywhere.
	idle set
}

func newSequenceRule(s *search) rule {
	r := &sequenceRule{shown: newShown(s), puts: make([]lexicon, s.Keys()), appends: make([]lexicon, s.Keys())}
	initial, _ := s.Type.Spell(&s.InitialState)
	for key, own := range s.updates {
		r.puts[key].add(initial, problem.Initial)
		for update := range s.members(own, own, empty) {
			switch text, replaces := s.Type.Spell(s.Data(update)); {
			case replaces:
				r.puts[key].add(text, update)
			case text == "":
				r.idle = s.with(r.idle, update)
			default:
				r.appends[key].add(text, update)
			}
		}
	}
	return r
}

// A spelling is the updates that a reader is taken to show, in order.
type spelling struct {
	reader  problem.ID
	letters []letter
	// uses has the letters of each piece that several updates write.
	uses map[*piece][]letter
	// forks are the guesses that moved the positions after them.
	forks []cause
	// whole says that no guess was left open.
	whole bool
}

type letter struct {
	update problem.ID
	cause  cause
}

func (r *sequenceRule) explain(reader problem.ID) bool {
	if !r.Ops[reader].Reads() {
		return true
	}
	s, ok := r.chooseSpelling(reader)
	if !ok {
		return false
	}
	var sure, guessed []problem.ID
	turns := make([]turn, 0, len(s.letters))
	for i, l := range s.letters {
		switch {
		case l.update == problem.Initial:
			continue
		case l.cause == noCause:
			sure = append(sure, l.update)
		default:
			guessed = append(guessed, l.update)
		}
		if i > 0 && s.letters[i-1].update != problem.Initial {
			turns = append(turns, turn{s.letters[i-1].update, l.update, reader, noOp, [2]cause{s.letters[i-1].cause, l.cause}})
		}
	}
	spelled := r.of(sure)
	if !r.seeAll(reader, spelled) {
		return false
	}
	for _, l := range slices.Backward(s.letters) {
		if l.cause != noCause && l.update != problem.Initial && !r.see(reader, l.update, l.cause) {
			return false
		}
	}
	if s.whole {
		if turns, ok = r.hideOthers(s, r.union(spelled, r.of(guessed)), turns); !ok {
			return false
		}
	}
	return r.arbitrate(reader, turns)
}

// hideOthers puts the visible updates that a result does not show before its put.
func (r *sequenceRule) hideOthers(s *spelling, spelled set, turns []turn) ([]turn, bool) {
	put, why := s.letters[0].update, noCause
	if slices.ContainsFunc(s.letters, func(l letter) bool { return l.cause != noCause }) {
		why = r.conclude(s.reader, func() { r.blameLetters(s.letters) })
	}
	except := r.union(spelled, r.idle)
	if put != problem.Initial {
		except = r.union(except, r.past[put])
	}
	for _, other := range slices.Backward(r.view(s.reader, except)) {
		if put == problem.Initial {
			return nil, r.fail(func() { r.blameChoice(why); r.blameSight(other, s.reader) })
		}
		turns = append(turns, turn{other, put, s.reader, other, [2]cause{why, noCause}})
	}
	return turns, true
}

func (r *sequenceRule) blameLetters(letters []letter) {
	for _, l := range letters {
		r.blameChoice(l.cause)
	}
}

func (r *sequenceRule) chooseSpelling(reader problem.ID) (*spelling, bool) {
	text, _ := r.Type.Spell(r.Data(reader))
	key := r.Ops[reader].Key
	matches, steps := spell(text, &r.puts[key], &r.appends[key])
	if r.Budget.Spend(steps / 8); len(matches) == 0 {
		return nil, r.fail(func() { r.suspect(reader) })
	}
	s := &spelling{reader: reader, letters: make([]letter, 0, len(matches)), whole: true}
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
		used := empty
		for _, l := range s.uses[m.piece] {
			used = r.with(used, l.update)
		}
		for _, update := range m.updates {
			if update == problem.Initial || !r.has(used, update) {
				updates, matched = append(updates, update), append(matched, m)
			}
		}
	}
	letters, forks := s.letters, s.forks
	answer, why, ok := r.choose(question{s.reader, int32(here[0].at), len(updates), r.likeliest(s.reader, updates, here[0].at, later), func() {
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
	case answer == unanswered:
		s.whole = false
		return here[0].end(), true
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

// likeliest guesses that equal appends are replayed in the order of the arbitration
// so far, and that a put came just before the appends that follow it.
func (r *sequenceRule) likeliest(reader problem.ID, updates []problem.ID, at int, later []match) (best int) {
	if at != start {
		for i, update := range updates {
			if r.sees(reader, update) && (!r.sees(reader, updates[best]) || r.place[update] < r.place[updates[best]]) {
				best = i
			}
		}
		return best
	}
	if len(later) > 0 {
		return max(0, nearest(updates, later[0].updates[0])-1)
	}
	if view := r.view(reader, empty); len(view) > 0 {
		return nearest(updates, view[len(view)-1])
	}
	return 0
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
