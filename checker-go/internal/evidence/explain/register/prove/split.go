package prove

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A choice is a split that a state could make. Its lists are shared between
// states, and never changed in place.
type choice struct {
	// because is the step that the split ends in.
	because verdict.Because
	// A source is chosen for reader, or an overwriter between update and reader,
	// or which of the two comes first.
	update, reader int
	// left has the operations that could still be chosen, likeliest first.
	left    []problem.ID
	refuted []candidate
}

// sourceChoice puts the sources that began in time first, and the nearest before the others.
func (s *state) sourceChoice(reader int, symbol problem.Symbol) choice {
	op, providers := s.op(reader), s.Providers(symbol)
	late, _ := slices.BinarySearchFunc(providers, op.End, func(id problem.ID, end int32) int { return cmp.Compare(s.Ops[id].Start, end) })
	left := slices.Clone(providers)
	slices.Reverse(left[:late])
	if s.Initials[op.Key].Serves(symbol) {
		left = slices.Insert(left, late, problem.Initial)
	}
	left = slices.DeleteFunc(left, func(id problem.ID) bool { return id == s.id(reader) })
	return choice{because: verdict.NoSourceLeft, update: initial, reader: reader, left: left}
}

// suppose returns the state in which the choice falls on an operation.
func (s *state) suppose(c *choice, id problem.ID) *state {
	next, bit := s.clone(), uint64(1)<<len(s.supposed)
	next.supposed = append(next.supposed, [3]problem.ID{id, s.id(c.update), s.id(c.reader)})
	switch c.because {
	case verdict.NoSourceLeft:
		next.addFrom(id, fact{because: verdict.ReadsFrom, to: c.reader, supposition: bit})
	case verdict.NoOverwriterLeft:
		overwriter := next.addFrom(id, fact{to: c.reader, supposition: bit})
		next.add(fact{from: c.update, to: overwriter, supposition: bit})
	default:
		first := s.nodeOf(id)
		next.add(fact{from: first, to: c.update + c.reader - first, supposition: bit})
	}
	return next
}

// refute returns a proof that the state's suppositions cannot all hold, or nil.
func (s *state) refute() *proof {
	if found := s.saturate(); found != nil {
		return found
	}
	if len(s.supposed) == maxDepth || !s.budget.Spend(1) {
		return nil
	}
	if len(s.open) > 0 {
		open := slices.Clone(s.open)
		return s.splitOnBest(open, func(chosen int) { s.open = slices.Delete(open, chosen, chosen+1) })
	}
	if rivals := s.unorderedRivals(); rivals != nil {
		return s.splitOnBest(rivals, func(int) {})
	}
	if spare := s.spareInTheWay(); spare != problem.Initial {
		s.place(spare, none)
		return s.refute()
	}
	s.consistent = s
	return nil
}

// splitOnBest tries the cases of each choice without splitting further, and then
// splits on the one that has the fewest left.
func (s *state) splitOnBest(open []choice, take func(chosen int)) *proof {
	const enough = 4
	best, fewest := 0, enough+1
	for i := range open {
		c := &open[i]
		survivors := 0
		for survivors < min(len(c.left), fewest+1, enough) {
			if !s.budget.Spend(1) {
				return nil
			}
			found := s.suppose(c, c.left[survivors]).saturate()
			if found == nil {
				survivors++
			} else if !s.ruleOut(c, survivors, found) {
				return found
			}
		}
		if survivors < fewest || survivors == fewest && c.simplerThan(&open[best]) {
			best, fewest = i, survivors
		}
	}
	chosen := open[best]
	take(best)
	return s.split(chosen)
}

// simplerThan prefers the later reader of two that are alike, as the likelier culprit.
func (c *choice) simplerThan(other *choice) bool {
	size := func(c *choice) (steps int) {
		for _, refuted := range c.refuted {
			steps += refuted.size
		}
		return steps
	}
	return cmp.Or(len(c.left)-len(other.left), size(c)-size(other)) <= 0
}

// split refutes each case of a choice.
func (s *state) split(c choice) *proof {
	for len(c.left) > 0 {
		found := s.suppose(&c, c.left[0]).refute()
		if found == nil || !s.ruleOut(&c, 0, found) {
			return found
		}
	}
	w := &writer{state: s}
	if c.because == verdict.NoOverwriterLeft {
		w.path(c.update, c.reader, len(s.facts), false)
	}
	w.write(c.because, c.update, c.reader, initial)
	cases := slices.Clone(c.refuted)
	slices.SortFunc(cases, func(a, b candidate) int { return cmp.Compare(a.source, b.source) })
	if c.because == verdict.NoOrderLeft && cases[0].source != s.id(c.update) {
		slices.Reverse(cases)
	}
	for _, refuted := range cases {
		w.uses, w.size = w.uses|refuted.uses, w.size+refuted.size
	}
	if w.steps[len(w.steps)-1].cases = cases; w.size > MaxSteps {
		return nil
	}
	return &w.proof
}

// ruleOut records the proof against c.left[at], and against all that it also
// covers. It reports false if the proof does without that supposition, so that
// there is no need to split.
func (s *state) ruleOut(c *choice, at int, found *proof) bool {
	bit := uint64(1) << len(s.supposed)
	if found.uses&bit == 0 {
		return false
	}
	refuted := candidate{source: c.left[at], members: []problem.ID{c.left[at]}, proof: *found}
	refuted.uses &^= bit
	alike, left := s.alike(c, &refuted), slices.Clone(c.left[:at])
	for _, id := range c.left[at+1:] {
		if alike != nil && id != problem.Initial && alike(id) {
			refuted.members = append(refuted.members, id)
		} else {
			left = append(left, id)
		}
	}
	s.budget.Spend(len(c.left) / 4)
	s.preferWrite(&refuted)
	slices.Sort(refuted.members)
	c.left, c.refuted = left, append(slices.Clip(c.refuted), refuted)
	return true
}

// unorderedRivals returns the choices posed by some of the updates that could still spoil a result.
func (s *state) unorderedRivals() (choices []choice) {
	const most = 32
	s.eachRival(func(_, source, reader, u int) {
		var c choice
		switch {
		case len(choices) == most:
			return
		case s.serial && !s.order.has(reader, u) && !s.order.has(u, source):
			c = choice{because: verdict.NoOrderLeft, update: u, reader: source, left: []problem.ID{s.id(u), s.id(source)}}
		case s.hiding && s.order.has(u, reader) && s.exposed(u, reader):
			c = choice{because: verdict.NoOverwriterLeft, update: u, reader: reader, left: s.harmlessTo(s.id(reader))}
		default:
			return
		}
		if !slices.ContainsFunc(choices, func(other choice) bool { return other.update == c.update && other.reader == c.reader }) {
			choices = append(choices, c)
		}
	})
	return choices
}

// exposed reports whether an update would change a reader's result, and is not
// known to be behind one that does not.
func (s *state) exposed(u, reader int) bool {
	harmless := func(n int) bool {
		_, found := slices.BinarySearch(s.harmlessTo(s.id(reader)), s.id(n))
		return found
	}
	for between := range s.order.after.of(u).among(s.order.before.of(reader)) {
		if harmless(between) {
			return false
		}
	}
	return !harmless(u)
}

// spareInTheWay returns a spare update that contradicts the state, or Initial.
func (s *state) spareInTheWay() problem.ID {
	if len(s.nodes) >= len(s.core.Ops)+len(s.core.Readers)+maxDepth {
		return problem.Initial
	}
	for _, id := range s.core.Spare {
		if s.nodeOf(id) < 0 && s.budget.Spend(1) {
			next := s.clone()
			if next.place(id, none); next.saturate() != nil {
				return id
			}
		}
	}
	return problem.Initial
}
