package totals

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A timeline is what the reads showed of one element since its last add began.
type timeline struct {
	item
	added                 int32
	acknowledged, removed bool
	// known is the first add or read to complete that shows the element to be there.
	known *history.Op
	// lastPresent and lastAbsent are the latest reads to begin that have and lack it.
	lastPresent, lastAbsent *history.Op
	// holder is the read most lately found to have it, and inLast says that the
	// last read to complete has it.
	holder *history.Op
	inLast bool
}

func (t *timeline) confirm(op *history.Op) {
	if op.End > t.added && (t.known == nil || op.End < t.known.End) {
		t.known = op
	}
}

// A setAudit follows every element of a set.
type setAudit struct {
	*problem.Problem
	// timelines are sorted by item.
	timelines              []timeline
	unexpected, duplicated map[item]bool
}

func ofSet(p *problem.Problem) *verdict.Totals {
	a := &setAudit{Problem: p, timelines: timelines(p.History), unexpected: map[item]bool{}, duplicated: map[item]bool{}}
	reads := problem.Group(p.Keys(), func(add func(int32, problem.ID)) {
		for id := range p.Ops {
			if op := &p.Ops[id]; op.Reads() {
				add(op.Key, problem.ID(id))
			}
		}
	})
	rest := a.timelines
	for key := range int32(p.Keys()) {
		own, _ := slices.BinarySearchFunc(rest, key+1, func(t timeline, key int32) int { return cmp.Compare(t.key, key) })
		a.follow(key, rest[:own], reads.Of(key))
		rest = rest[own:]
	}
	return a.totals()
}

func timelines(h *history.History) (all []timeline) {
	places := map[item]int{}
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Kind == history.Add {
			it := item{op.Key, op.Wrote}
			if _, known := places[it]; !known {
				places[it], all = len(all), append(all, timeline{item: it})
			}
			all[places[it]].added = op.Start
		}
	}
	for i := range h.Ops {
		op := &h.Ops[i]
		switch place, added := places[item{op.Key, op.Wrote}]; {
		case added && op.Kind == history.Add && op.Outcome == history.OK:
			all[place].acknowledged = true
			all[place].confirm(op)
		case added && op.Kind == history.Remove && op.Outcome != history.Failed:
			all[place].removed = true
		}
	}
	slices.SortFunc(all, func(a, b timeline) int { return compareItems(a.item, b.item) })
	return all
}

// follow goes through one key's reads from the last to the first. Only elements
// that no later read lacks are looked for, which keeps it linear in the file.
func (a *setAudit) follow(key int32, timelines []timeline, reads []problem.ID) {
	endsBy := make([]int32, len(reads))
	for i, id := range reads {
		endsBy[i] = max(a.Ops[id].End, endsBy[max(0, i-1)])
	}
	neverAbsent := make([]*timeline, len(timelines))
	for i := range timelines {
		neverAbsent[i] = &timelines[i]
	}
	for i, id := range slices.Backward(reads) {
		read := a.Origin(&a.Ops[id])
		a.markPresent(key, timelines, id, read.End == endsBy[len(reads)-1])
		neverAbsent = slices.DeleteFunc(neverAbsent, func(t *timeline) bool {
			if t.holder != read && read.End > t.added {
				t.lastAbsent = read
			}
			return t.lastAbsent != nil || endsBy[i] < t.added
		})
		if a.Data(id).Repeats {
			listed, _ := a.History.Values.Elements(read.Read)
			slices.Sort(listed)
			for j := 1; j < len(listed); j++ {
				if listed[j] == listed[j-1] {
					a.duplicated[item{key, listed[j]}] = true
				}
			}
		}
	}
}

func (a *setAudit) markPresent(key int32, timelines []timeline, id problem.ID, isLast bool) {
	read := a.Origin(&a.Ops[id])
	for _, element := range a.Data(id).Elements {
		if len(timelines) == 0 || timelines[0].element != element {
			at, added := slices.BinarySearchFunc(timelines, element, func(t timeline, v history.Value) int { return cmp.Compare(t.element, v) })
			if timelines = timelines[at:]; !added {
				if _, initial := slices.BinarySearch(a.InitialState.Elements, element); !initial {
					a.unexpected[item{key, element}] = true
				}
				continue
			}
		}
		t := &timelines[0]
		t.holder, t.inLast, timelines = read, t.inLast || isLast, timelines[1:]
		if t.confirm(read); t.lastPresent == nil && read.End > t.added {
			t.lastPresent = read
		}
	}
}

func (a *setAudit) totals() *verdict.Totals {
	v := &verdict.Visibility{}
	totals := &verdict.Totals{Attempted: len(a.timelines), Visibility: v}
	var lost, recovered, stale, neverRead []item
	var stableLatencies, lostLatencies []time.Duration
	for i := range a.timelines {
		t := &a.timelines[i]
		if t.acknowledged {
			totals.Acknowledged++
		}
		if t.inLast {
			if totals.OK++; !t.acknowledged {
				recovered = append(recovered, t.item)
			}
		}
		missed := t.known != nil && start(t.lastAbsent) > t.known.End
		switch {
		case t.removed:
			v.Removed++
		case start(t.lastPresent) > start(t.lastAbsent):
			if v.Stable, stableLatencies = v.Stable+1, append(stableLatencies, latency(t.known, t.lastAbsent)); missed {
				stale = append(stale, t.item)
			}
		case missed:
			lost, lostLatencies = append(lost, t.item), append(lostLatencies, latency(t.known, t.lastPresent))
		default:
			neverRead = append(neverRead, t.item)
		}
	}
	h := a.History
	totals.Lost, totals.Recovered, v.Stale, v.NeverRead = tally(h, lost), tally(h, recovered), tally(h, stale), tally(h, neverRead)
	totals.Unexpected = tally(h, slices.Collect(maps.Keys(a.unexpected)))
	totals.Duplicated = tally(h, slices.Collect(maps.Keys(a.duplicated)))
	if h.Timed {
		v.StableLatencies, v.LostLatencies = quantiles(stableLatencies), quantiles(lostLatencies)
	}
	return totals
}

func start(read *history.Op) int32 {
	if read == nil {
		return -1
	}
	return read.Start
}

func latency(known, read *history.Op) time.Duration {
	if read == nil {
		return 0
	}
	return time.Duration(max(0, read.StartTime-known.EndTime))
}

func quantiles(latencies []time.Duration) (out []verdict.Quantile) {
	if len(latencies) == 0 {
		return nil
	}
	slices.Sort(latencies)
	for _, at := range []float64{0, 0.5, 0.95, 0.99, 1} {
		out = append(out, verdict.Quantile{At: at, Latency: latencies[min(len(latencies)-1, int(at*float64(len(latencies))))]})
	}
	return out
}
