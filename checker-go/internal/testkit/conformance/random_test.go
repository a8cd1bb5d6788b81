package conformance

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

type dice struct{ *rand.Rand }

func (d dice) chance(p float64) bool   { return d.Float64() < p }
func (d dice) between(low, to int) int { return low + d.IntN(to-low+1) }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func sometimes[T any](d dice, p float64, value T) *T {
	if d.chance(p) {
		return &value
	}
	return nil
}

// semantics always has a staleness bound, so that every level can be asked for.
func (d dice) semantics() verdict.Semantics {
	s := verdict.Semantics{
		Initial:        pick(d, "", "", "", "0", "1"),
		IgnoreNilReads: d.chance(0.1),
		IgnoreTags:     d.chance(0.1),
		Resolve:        pick(d, verdict.LastWriterWins, verdict.LastWriterWins, verdict.Siblings, verdict.Max),
		Settle:         sometimes(d, 0.15, time.Duration(d.IntN(10))*time.Millisecond),
	}
	for !s.HasBound() {
		s.StalenessTime = sometimes(d, 0.3, time.Duration(d.IntN(20))*time.Millisecond)
		s.StalenessVersions = sometimes(d, 0.3, d.IntN(3))
		s.StalenessWrites = sometimes(d, 0.3, d.IntN(3))
	}
	return s
}

// pair returns any convergence with up to three relationships.
func (d dice) pair() level.Level {
	var names []string
	for range d.between(1, 3) {
		names = append(names, pick(d, "rt", "rt-w", "ryw", "mw", "mr", "wfr", "ryw", "mw", "mr", "wfr",
			"fifo", "casl", "per-key", "bounded", "rt-prime", "none"))
	}
	return level.MustParse(pick(d, "so", "cpo", "npo") + "/" + strings.Join(names, "+"))
}

// levels returns the named levels and a few pairs, all different.
func (d dice) levels() []level.Level {
	levels := level.Named()
	for range 5 {
		if l := d.pair(); !slices.Contains(levels, l) {
			levels = append(levels, l)
		}
	}
	return levels
}

func (d dice) someLevels(count int) []level.Level {
	levels := d.levels()
	d.Shuffle(len(levels), func(i, j int) { levels[i], levels[j] = levels[j], levels[i] })
	return levels[:min(count, len(levels))]
}

// A draft is a random history in the making. Its results come from a random
// ordering, with a few then spoiled, so that it lies near the edge of a level.
type draft struct {
	dice
	semantics verdict.Semantics
	values    *history.Values
	spans     []*span
}

func newDraft(d dice, semantics verdict.Semantics, values *history.Values, operations, keys int) *draft {
	draft := &draft{dice: d, semantics: semantics, values: values}
	draft.layOut(operations, keys)
	draft.chooseUpdates()
	draft.chooseResults()
	return draft
}

// tiny generates trials of between least and most operations.
func tiny(least, most int) func(dice) Trial {
	return func(d dice) Trial {
		keys := pick(d, 1, 1, 2, 2, 3)
		builder := history.NewBuilder(keys > 1)
		draft := newDraft(d, d.semantics(), builder.Values(), d.between(least, most), keys)
		h := record(builder, draft.spans)
		d.disturb(h)
		return Trial{h, draft.semantics}
	}
}

func (d *draft) layOut(count, keys int) {
	clients := d.between(1, 2+count/3)
	now, retired := make([]int, clients), make([]int, clients)
	pause, duration := pick(d.dice, 2, 10, 30), pick(d.dice, 2, 10, 20)
	timeouts, failures := pick(d.dice, 0, 0, 0.15, 0.4), pick(d.dice, 0, 0, 0.1)
	kinds := pick(d.dice, "rw", "rrw", "rwc", "rrwwc", "rwcc")
	for i := range count {
		client := d.IntN(clients)
		s := &span{start: now[client] + d.between(1, pause)}
		s.end = s.start + d.between(1, duration)
		s.call.Process, s.call.Key = history.Int(int64(client+clients*retired[client])), history.Int(d.Int64N(int64(keys)))
		s.call.Kind = history.Kind(strings.IndexByte("rwc", pick(d.dice, []byte(kinds)...)))
		s.call.Final = 2*i > count && d.chance(0.25)
		switch {
		case d.chance(timeouts):
			s.result.Outcome, s.unfinished = history.Indeterminate, d.chance(0.2)
			if s.unfinished || d.chance(0.6) {
				retired[client]++
			}
		case d.chance(failures):
			s.result.Outcome, s.result.Missed = history.Failed, s.call.Kind == history.CAS && d.chance(0.7)
		}
		now[client], d.spans = s.end, append(d.spans, s)
	}
}

func (d *draft) chooseUpdates() {
	values, unique := pick(d.dice, 0, 0, 2, 3, 4), d.Perm(len(d.spans))
	tagged, tags := pick(d.dice, 0, 0, 0, 1, 0.6), pick(d.dice, 2, 1000)
	for i, s := range d.spans {
		if s.call.Wrote = history.Int(int64(unique[i] + 2)); values > 0 {
			s.call.Wrote = history.Int(int64(d.IntN(values)))
		}
		if values > 0 && d.chance(0.03) {
			s.call.Wrote = history.Nil
		}
		if d.chance(tagged) {
			s.call.WroteTag = history.Int(int64(100 + d.IntN(tags)))
		}
	}
}

// sequence orders the spans by when they take effect, which may be far from when they ran.
func (d *draft) sequence() []*span {
	skew, inSession := pick(d.dice, 0, 0, 10, 100), d.chance(0.8)
	effect, latest := map[*span]float64{}, map[history.Value]float64{}
	for _, s := range d.spans {
		effect[s] = float64(s.start) + d.Float64()*float64(s.end-s.start+d.IntN(skew+1))
		if s.result.Outcome == history.Indeterminate {
			effect[s] += float64(d.IntN(30))
		} else if inSession {
			effect[s] = max(effect[s], latest[s.call.Process]+0.01)
			latest[s.call.Process] = effect[s]
		}
	}
	return slices.SortedStableFunc(slices.Values(d.spans), func(a, b *span) int { return cmp.Compare(effect[a], effect[b]) })
}

func (d *draft) chooseResults() {
	others, own := pick(d.dice, 1, 1, 0.6, 0.3), pick(d.dice, 1, 1, 1, 0.5)
	diverges, spoiled := pick(d.dice, 0, 0, 0.7), pick(d.dice, 0, 1.5, 3)/float64(len(d.spans))
	pasts := map[*span]map[*span]bool{}
	var applied []*span
	for _, s := range d.sequence() {
		pasts[s] = map[*span]bool{}
		var frontier []*span
		for _, earlier := range slices.Backward(applied) {
			sees := earlier.call.Process == s.call.Process && d.chance(own) || earlier.call.Process != s.call.Process && d.chance(others)
			if !sees && !pasts[s][earlier] {
				continue
			}
			pasts[s][earlier] = true
			for before := range pasts[earlier] {
				pasts[s][before] = true
			}
			if earlier.updates(s) && !slices.ContainsFunc(frontier, func(later *span) bool { return pasts[later][earlier] }) {
				frontier = append(frontier, earlier)
			}
		}
		if d.chance(spoiled) {
			frontier = slices.DeleteFunc(slices.Clone(d.spans), func(u *span) bool { return u == s || !u.updates(s) || d.chance(0.4) })
			d.Shuffle(len(frontier), func(i, j int) { frontier[i], frontier[j] = frontier[j], frontier[i] })
		}
		if len(frontier) > 0 && d.chance(diverges) {
			frontier = frontier[d.IntN(len(frontier)):]
		}
		d.resolve(s, frontier)
		if s.result.Outcome == history.OK || s.result.Outcome == history.Indeterminate && d.chance(0.7) {
			applied = append(applied, s)
		}
	}
}

func (s *span) updates(other *span) bool {
	return s.call.Kind != history.Read && s.call.Key == other.call.Key
}

// resolve gives a reader the result of a frontier whose last writer comes first.
func (d *draft) resolve(s *span, frontier []*span) {
	value, tag := must(d.values.Parse(cmp.Or(d.semantics.Initial, "nil"))), history.Nil
	if d.semantics.Resolve == verdict.Max {
		slices.SortStableFunc(frontier, func(a, b *span) int { return cmp.Compare(b.call.Wrote, a.call.Wrote) })
	}
	if len(frontier) > 0 {
		value, tag = frontier[0].call.Wrote, frontier[0].call.WroteTag
	}
	if d.semantics.Resolve == verdict.Siblings && (len(frontier) > 1 || len(frontier) == 1 && d.chance(0.2)) {
		var members []string
		for _, u := range frontier {
			members = append(members, d.values.EDN(u.call.Wrote))
		}
		slices.Sort(members)
		value = must(d.values.Parse("#{" + strings.Join(slices.Compact(members), " ") + "}"))
	}
	switch d.IntN(100) {
	case 0:
		value = pick(d.dice, history.Nil, history.Int(99))
	case 1, 2:
		tag = history.Int(100)
	case 3, 4, 5:
		tag = history.Nil
	}
	s.call.Read, s.result.Read, s.result.ReadTag = value, value, tag
	if s.result.Outcome == history.Indeterminate && d.chance(0.5) {
		s.call.ReadTag = tag
	}
}

// disturb may put gaps in :index, and set :time against the order of the lines.
func (d dice) disturb(h *history.History) {
	stride := pick[int64](d, 1, 1, 3)
	for i := range h.Ops {
		h.Ops[i].Index *= stride
	}
	jitter(d, h, pick(d, 0, 0, 0, 15))
}

func jitter(d dice, h *history.History, milliseconds int) {
	for i := range h.Ops {
		op := &h.Ops[i]
		op.StartTime += int64(d.IntN(milliseconds+1)) * int64(time.Millisecond)
		if op.End != history.Never {
			op.EndTime += int64(d.IntN(milliseconds+1)) * int64(time.Millisecond)
		}
	}
}
