package demand

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A bearing is a set of operations, relative to one.
type bearing uint8

const (
	past bearing = iota
	future
	// These two also follow the facts about the order of replay.
	replayedEarlier
	replayedLater
	// barred has what cannot be before the operation, though it need not be after it.
	barred
)

type reachKey struct {
	of ID
	bearing
}

// The causes of an edge, besides a fact's place.
const (
	// Required marks an edge that the level requires.
	Required = -1
	// RealTime marks a NotBefore that rt-prime requires.
	RealTime = -2
)

// A reach is a breadth-first search, so its paths are shortest.
type reach struct {
	order *Order
	bearing
	// hops has, for each operation that was reached, the edge that led to it.
	hops []hop
	// passed counts what has been reached of each list of each requirement.
	passed [][]int32
}

// A hop's from is an ID plus one, so that zero means not reached.
type hop struct{ from, cause int32 }

func (r *reach) has(id ID) bool { return r.hops != nil && r.hops[id].from != 0 }

// keyOf uses that only cpo has an order of replay apart from the ordering.
func (o *Order) keyOf(of ID, b bearing) reachKey {
	if o.Level.Convergence != level.Convergent && (b == replayedEarlier || b == replayedLater) {
		b -= replayedEarlier
	}
	return reachKey{of, b}
}

func (o *Order) reach(of ID, b bearing) *reach {
	key := o.keyOf(of, b)
	r, known := o.reaches[key]
	if !known {
		const mostHops = 1 << 22
		if len(o.reaches)*len(o.Ops) > mostHops {
			clear(o.reaches)
		}
		if r = (&reach{order: o, bearing: key.bearing}); b == barred {
			r.bar(of)
		} else {
			r.spread(of)
		}
		o.reaches[key] = r
	}
	return r
}

func (r *reach) visit(queue []ID, id, from ID, cause int) []ID {
	if r.hops == nil {
		r.hops = make([]hop, len(r.order.Ops))
		r.order.Work += len(r.hops) / 8
	}
	if r.has(id) {
		return queue
	}
	r.hops[id] = hop{from + 1, int32(cause)}
	return append(queue, id)
}

// bar reaches what is not before the operation by a fact or by rt-prime, and all that follows.
func (r *reach) bar(of ID) {
	o, later := r.order, r.order.reach(of, future)
	var seeds []ID
	for at, f := range o.specials(NotBefore) {
		if f.To == of || later.has(f.To) {
			seeds = r.visit(seeds, f.From, f.To, at)
		}
	}
	if o.Level.Relationship.Has(level.RealTimePrime) && !o.serial() {
		first := slices.IndexFunc(o.ByEnd(), func(id ID) bool { return id == of || later.has(id) })
		for id := ID(0); first >= 0 && int(id) < len(o.Ops); id++ {
			if ended := o.ByEnd()[first]; o.EndsBefore(of, id) {
				seeds = r.visit(seeds, id, of, RealTime)
			} else if o.EndsBefore(ended, id) {
				seeds = r.visit(seeds, id, ended, RealTime)
			}
		}
	}
	r.spread(seeds...)
}

// spread reaches all that lies beyond the seeds. It may be called again with more.
func (r *reach) spread(seeds ...ID) {
	o, backward := r.order, r.bearing == past || r.bearing == replayedEarlier
	required, queue := o.requirements(), slices.Clone(seeds)
	for i := len(r.passed); i < len(required) && len(queue) > 0; i++ {
		r.passed = append(r.passed, make([]int32, required[i].byRelease.Len()))
	}
	edges := o.outOf
	if backward {
		edges = o.into
	}
	for next := 0; next < len(queue); next++ {
		id := queue[next]
		for i := range required {
			queue = r.followRequired(queue, id, &required[i], &r.passed[i][required[i].scopes[id]], backward)
		}
		for _, at := range edges[id] {
			if f := o.facts[at]; f.Relation == Before || r.bearing == replayedEarlier || r.bearing == replayedLater {
				queue = r.visit(queue, f.From+f.To-id, id, at)
			}
		}
		o.Work += 1 + len(edges[id])
	}
}

func (r *reach) followRequired(queue []ID, id ID, rule *requirement, passed *int32, backward bool) []ID {
	ops := r.order.Ops
	op, role, list, extra := &ops[id], rule.From, rule.latestFirst.Of(rule.scopes[id]), rule.extraOutOf
	if backward {
		role, list, extra = rule.To, rule.byRelease.Of(rule.scopes[id]), rule.extraInto
	}
	if !op.Plays(role) {
		return queue
	}
	// Going from the nearest keeps a path close in time.
	end := int(*passed)
	for end < len(list) && (backward && rule.release(&ops[list[end]]) < op.Start || !backward && rule.release(op) < ops[list[end]].Start) {
		end++
	}
	for _, other := range slices.Backward(list[*passed:end]) {
		queue = r.visit(queue, other, id, Required)
	}
	*passed = int32(end)
	for _, other := range extra[id] {
		queue = r.visit(queue, other, id, Required)
	}
	return queue
}

// A Link is one edge of the argument for a fact.
type Link struct {
	problem.Edge
	// Cause is the place of a known fact, or Required, or RealTime.
	Cause int
}

// Why returns a shortest argument for a fact that holds.
func (o *Order) Why(f Fact) []Link {
	switch later := o.reach(f.To, replayedLater); {
	case f.Relation == Before:
		return o.reach(f.To, past).path(f.From, f.To)
	case f.Relation == ReplayedBefore:
		return o.reach(f.To, replayedEarlier).path(f.From, f.To)
	case later.has(f.From):
		return later.path(f.From, f.To)
	}
	links := o.reach(f.To, barred).path(f.From, None)
	if limit := links[0].From; limit != f.To {
		links = append(o.reach(f.To, future).path(limit, f.To), links...)
	}
	return links
}

// path returns the edges between an operation and the origin, in their own direction.
func (r *reach) path(id, origin ID) (links []Link) {
	backward := r.bearing == past || r.bearing == replayedEarlier
	for {
		h := r.hops[id]
		link := Link{problem.Edge{From: h.from - 1, To: id}, int(h.cause)}
		if id = link.From; backward {
			link.From, link.To = link.To, link.From
		}
		links = append(links, link)
		if id == origin || link.Cause == RealTime || link.Cause >= 0 && r.order.facts[link.Cause].Relation == NotBefore {
			break
		}
	}
	if !backward {
		slices.Reverse(links)
	}
	return links
}
