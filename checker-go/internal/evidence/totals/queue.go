package totals

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// ofQueue counts copies, as total-queue's multisets do. An initial element counts
// as an acknowledged enqueue.
func ofQueue(p *problem.Problem) *verdict.Totals {
	type copies struct {
		item
		attempted, acknowledged, delivered int
	}
	h := p.History
	var all []copies
	places := make(map[item]int, len(h.Ops)/2)
	of := func(key int32, element history.Value) *copies {
		it := item{key, element}
		place, known := places[it]
		if !known {
			place, all = len(all), append(all, copies{item: it})
			places[it] = place
		}
		return &all[place]
	}
	for key := range int32(len(h.Keys)) {
		for _, element := range p.InitialState.Elements {
			c := of(key, element)
			c.attempted, c.acknowledged = c.attempted+1, c.acknowledged+1
		}
	}
	lastEnqueued, lastEmpty := make([]int32, len(h.Keys)), make([]int32, len(h.Keys))
	for i := range h.Ops {
		switch op := &h.Ops[i]; {
		case op.Kind == history.Enqueue:
			c := of(op.Key, op.Wrote)
			if c.attempted++; op.Outcome == history.OK {
				c.acknowledged, lastEnqueued[op.Key] = c.acknowledged+1, max(lastEnqueued[op.Key], op.End)
			}
		case op.Outcome != history.OK:
		case op.Read == history.Nil:
			lastEmpty[op.Key] = op.Start
		default:
			of(op.Key, op.Read).delivered++
		}
	}

	t := &verdict.Totals{Drained: true}
	for key := range h.Keys {
		t.Drained = t.Drained && lastEmpty[key] >= lastEnqueued[key]
	}
	var lost, unexpected, recovered, duplicated []item
	for _, c := range all {
		note := func(items *[]item, times int) {
			if times > 0 {
				*items = append(*items, slices.Repeat([]item{c.item}, times)...)
			}
		}
		ok := min(c.delivered, c.attempted)
		t.Attempted, t.Acknowledged, t.OK = t.Attempted+c.attempted, t.Acknowledged+c.acknowledged, t.OK+ok
		note(&lost, c.acknowledged-c.delivered)
		if note(&recovered, ok-c.acknowledged); c.attempted == 0 {
			note(&unexpected, c.delivered)
		} else {
			note(&duplicated, c.delivered-c.attempted)
		}
	}
	t.Lost, t.Unexpected, t.Recovered, t.Duplicated = tally(h, lost), tally(h, unexpected), tally(h, recovered), tally(h, duplicated)
	return t
}
