package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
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
	// Where no read bears on another's view, the latest goes first: it says most about the arbitration.
	if s.Level.Relationship == level.None && !s.forcedOnly {
		s.roots = slices.Clone(s.roots)
		slices.Reverse(s.roots)
	}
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
	// unnamed counts the letters of a piece for which no update was guessed.
	unnamed map[*piece]int
	// whole says that the put is known, and each piece after it.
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
		if len(s.unnamed) > 0 {
			text, replaces := r.Type.Spell(r.Data(other))
			// After a put, any of the equal appends may be the hidden ones.
			if p := r.appends[r.Ops[other].Key].pieces[text]; !replaces && s.unnamed[p] > 0 {
				if put == problem.Initial {
					s.unnamed[p]--
				}
				continue
			}
		}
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
