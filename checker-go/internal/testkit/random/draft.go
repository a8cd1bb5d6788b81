package random

import (
	"cmp"
	"maps"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// A draft is a random history in the making.
type draft struct {
	Dice
	semantics verdict.Semantics
	values    *history.Values
	spans     []*Span
	// pasts has what each span saw, of those that took effect before it.
	pasts map[*Span]map[*Span]bool
}

// layOut gives the spans their times, their outcomes, and kinds from one of the mixes.
func (d *draft) layOut(count, keys int, mixes ...[]history.Kind) {
	clients := d.Between(1, 2+count/3)
	now, retired := make([]int, clients), make([]int, clients)
	pause, duration := Pick(d.Dice, 2, 10, 30), Pick(d.Dice, 2, 10, 20)
	timeouts, failures := Pick(d.Dice, 0, 0, 0.15, 0.4), Pick(d.Dice, 0, 0, 0.1)
	kinds := Pick(d.Dice, mixes...)
	for i := range count {
		client := d.IntN(clients)
		s := &Span{Start: now[client] + d.Between(1, pause)}
		s.End = s.Start + d.Between(1, duration)
		s.Call.Process, s.Call.Key = history.Int(int64(client+clients*retired[client])), history.Int(d.Int64N(int64(keys)))
		s.Call.Kind = Pick(d.Dice, kinds...)
		s.Call.Final = 2*i > count && d.Chance(0.25)
		switch {
		case d.Chance(timeouts):
			s.Result.Outcome, s.Unfinished = history.Indeterminate, d.Chance(0.2)
			if s.Unfinished || d.Chance(0.6) {
				retired[client]++
			}
		case d.Chance(failures):
			s.Result.Outcome, s.Result.Missed = history.Failed, s.Call.Kind == history.CAS && d.Chance(0.7)
		}
		now[client], d.spans = s.End, append(d.spans, s)
	}
}

// sequence orders the spans by when they take effect, which may be far from when they ran.
func (d *draft) sequence() []*Span {
	skew, inSession := Pick(d.Dice, 0, 0, 10, 100), d.Chance(0.8)
	effect, latest := map[*Span]float64{}, map[history.Value]float64{}
	for _, s := range d.spans {
		effect[s] = float64(s.Start) + d.Float64()*float64(s.End-s.Start+d.IntN(skew+1))
		if s.Result.Outcome == history.Indeterminate {
			effect[s] += float64(d.IntN(30))
		} else if inSession {
			effect[s] = max(effect[s], latest[s.Call.Process]+0.01)
			latest[s.Call.Process] = effect[s]
		}
	}
	return slices.SortedStableFunc(slices.Values(d.spans), func(a, b *Span) int { return cmp.Compare(effect[a], effect[b]) })
}

// chooseResults makes up an ordering, and has resolve give each span a result
// from the updates of its key that it sees, latest first. For about so many spoils,
// those are any updates at all.
func (d *draft) chooseResults(spoils float64, resolve func(s *Span, visible []*Span, spoiled bool)) {
	others, own := Pick(d.Dice, 1, 1, 0.6, 0.3), Pick(d.Dice, 1, 1, 1, 0.5)
	d.pasts = map[*Span]map[*Span]bool{}
	var applied []*Span
	for _, s := range d.sequence() {
		past := map[*Span]bool{}
		var visible []*Span
		for _, earlier := range slices.Backward(applied) {
			sees := earlier.Call.Process == s.Call.Process && d.Chance(own) || earlier.Call.Process != s.Call.Process && d.Chance(others)
			if !sees && !past[earlier] {
				continue
			}
			past[earlier] = true
			maps.Copy(past, d.pasts[earlier])
			if earlier.updates(s) {
				visible = append(visible, earlier)
			}
		}
		spoiled := d.Chance(spoils / float64(len(d.spans)))
		if d.pasts[s] = past; spoiled {
			visible = slices.DeleteFunc(slices.Clone(d.spans), func(u *Span) bool { return u == s || !u.updates(s) || d.Chance(0.4) })
			d.Shuffle(len(visible), func(i, j int) { visible[i], visible[j] = visible[j], visible[i] })
		}
		resolve(s, visible, spoiled)
		if s.Result.Outcome == history.OK || s.Result.Outcome == history.Indeterminate && d.Chance(0.7) {
			applied = append(applied, s)
		}
	}
}

// latest returns the updates that no other among them saw.
func (d *draft) latest(updates []*Span) []*Span {
	return slices.DeleteFunc(slices.Clone(updates), func(u *Span) bool {
		return slices.ContainsFunc(updates, func(later *Span) bool { return d.pasts[later][u] })
	})
}

func (s *Span) updates(other *Span) bool {
	return s.Call.Kind != history.Read && s.Call.Key == other.Call.Key
}
