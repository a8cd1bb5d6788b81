package random

import (
	"cmp"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// Registers returns operations on registers, whose keys are integers from 0.
func (d Dice) Registers(semantics verdict.Semantics, values *history.Values, operations, keys int) []*Span {
	const r, w, c = history.Read, history.Write, history.CAS
	draft := &draft{Dice: d, semantics: semantics, values: values}
	draft.layOut(operations, keys, [][]history.Kind{{r, w}, {r, r, w}, {r, w, c}, {r, r, w, w, c}, {r, w, c, c}, {r, r, r, w, w, c, history.Delete}}...)
	draft.chooseUpdates()
	diverges := Pick(d, 0, 0, 0.7)
	draft.chooseResults(Pick(d, 0, 1.5, 3), func(s *Span, frontier []*Span, spoiled bool) {
		if !spoiled {
			frontier = draft.latest(frontier)
		}
		if len(frontier) > 0 && d.Chance(diverges) {
			frontier = frontier[d.IntN(len(frontier)):]
		}
		draft.resolve(s, frontier)
	})
	return draft.spans
}

func (d *draft) chooseUpdates() {
	values, unique := Pick(d.Dice, 0, 0, 2, 3, 4), d.Perm(len(d.spans))
	tagged, tags := Pick(d.Dice, 0, 0, 0, 1, 0.6), Pick(d.Dice, 2, 1000)
	for i, s := range d.spans {
		if s.Call.Wrote = history.Int(int64(unique[i] + 2)); values > 0 {
			s.Call.Wrote = history.Int(int64(d.IntN(values)))
		}
		if values > 0 && d.Chance(0.03) || s.Call.Kind == history.Delete {
			s.Call.Wrote = history.Nil
		}
		if d.Chance(tagged) {
			s.Call.WroteTag = history.Int(int64(100 + d.IntN(tags)))
		}
	}
}

// resolve gives a reader the result of a frontier whose last writer comes first.
func (d *draft) resolve(s *Span, frontier []*Span) {
	value, tag := must(d.values.Parse(cmp.Or(d.semantics.Initial, "nil"))), history.Nil
	if d.semantics.Resolve == verdict.Max {
		slices.SortStableFunc(frontier, func(a, b *Span) int { return cmp.Compare(b.Call.Wrote, a.Call.Wrote) })
	}
	if len(frontier) > 0 {
		value, tag = frontier[0].Call.Wrote, frontier[0].Call.WroteTag
	}
	if d.semantics.Resolve == verdict.Siblings && (len(frontier) > 1 || len(frontier) == 1 && d.Chance(0.2)) {
		var members []string
		for _, u := range frontier {
			members = append(members, d.values.EDN(u.Call.Wrote))
		}
		slices.Sort(members)
		value = must(d.values.Parse("#{" + strings.Join(slices.Compact(members), " ") + "}"))
	}
	switch d.IntN(100) {
	case 0:
		value = Pick(d.Dice, history.Nil, history.Int(99))
	case 1, 2:
		tag = history.Int(100)
	case 3, 4, 5:
		tag = history.Nil
	}
	s.Call.Read, s.Result.Read, s.Result.ReadTag = value, value, tag
	if s.Result.Outcome == history.Indeterminate && d.Chance(0.5) {
		s.Call.ReadTag = tag
	}
}
