package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// tooLate reports whether real time forbids a to be before b.
func (s *search) tooLate(a, b problem.ID) bool {
	return s.realTime && s.EndsBefore(b, a)
}

// cannotSee reports whether one of the level's rules, by itself, keeps an update out of a reader's past.
func (s *search) cannotSee(reader, update problem.ID) bool {
	from, to := &s.Ops[reader], &s.Ops[update]
	return reader == update || s.tooLate(update, reader) || s.EndsBefore(reader, update) && slices.ContainsFunc(s.rules, func(r level.Rule) bool {
		return !r.WhenDue && from.Plays(r.From) && to.Plays(r.To) && (r.Scope&level.SameProcess == 0 || from.Process == to.Process)
	})
}

func (s *search) keepsToRealTime(id problem.ID) bool {
	if !s.realTime {
		return true
	}
	late := s.last(s.past[id])
	// The later turns of a drain are too late for it, though what began after them may not be.
	for turn := id + 1; turn < late && !s.tooLate(late, id) && s.tooLate(turn, id); turn++ {
		if s.sees(id, turn) {
			late = turn
		}
	}
	return late == noOp || !s.tooLate(late, id) || s.fail(func() { s.blameSight(late, id) })
}
