package prove

import (
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// compared is how many of a state's contradictions are written out, to keep the simplest.
const compared = 12

// contradiction returns the simplest proof that the facts contradict each other, or nil.
func (s *state) contradiction() (best *proof) {
	left := compared
	consider := func(write func(*writer)) {
		if left--; left >= 0 {
			w := &writer{state: s}
			if write(w); best == nil || w.cost <= best.cost {
				best = &w.proof
			}
		}
	}
	if s.impossibleResults(consider); best != nil {
		return best
	}
	s.eachRival(func(read, source, reader, u int) {
		if s.follows(source, u) && s.order.has(u, reader) {
			consider(func(w *writer) {
				w.path(source, u, len(s.facts), false)
				w.path(u, reader, len(s.facts), false)
				w.rely(read)
				w.write(verdict.Overwritten, source, reader, u)
			})
		}
	})
	for a := range s.nodes {
		if s.replayOrder().has(a, a) {
			consider(func(w *writer) {
				w.path(a, a, len(s.facts), true)
				w.write(verdict.Circular, a, a, initial)
			})
		}
		if s.serial || !s.level.Relationship.Has(level.RealTimePrime) {
			continue
		}
		for b := range s.order.after.of(a).all() {
			if s.op(b).End < s.op(a).Start {
				consider(func(w *writer) {
					w.path(a, b, len(s.facts), false)
					w.write(verdict.AgainstRealTime, a, b, initial)
				})
			}
		}
	}
	return best
}

// impossibleResults finds the contradictions that need no order.
func (s *state) impossibleResults(consider func(func(*writer))) {
	for _, c := range s.open {
		if len(c.left)+len(c.refuted) == 0 {
			consider(func(w *writer) { w.write(verdict.NoSource, initial, c.reader, initial) })
		}
	}
	if !s.serial {
		return
	}
	for n := range s.nodes {
		if s.Siblings != nil && s.Siblings[s.id(n)] != nil && s.explains(s.id(n)) {
			consider(func(w *writer) { w.write(verdict.ManyValues, initial, n, initial) })
		}
	}
	for j, second := range s.facts {
		if second.because != verdict.ReadsFrom || !s.op(second.to).Updates() {
			continue
		}
		for i, first := range s.facts[:j] {
			if first.because == verdict.ReadsFrom && first.from == second.from && first.to != second.to &&
				s.op(first.to).Updates() && s.op(first.to).Key == s.op(second.to).Key {
				consider(func(w *writer) {
					w.tell(i)
					w.tell(j)
					w.write(verdict.SharedSource, first.to, second.to, first.from)
				})
			}
		}
	}
}
