package replay

import (
	"sort"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

func planCounter(pl *plan) {
	size, rises, falls := make([]int64, len(pl.Ops)), false, false
	for id := range problem.ID(len(pl.Ops)) {
		if size[id] = pl.Data(id).Amount; pl.Ops[id].Updates() {
			rises, falls = rises || size[id] > 0, falls || size[id] < 0
		} else {
			size[id] -= pl.InitialState.Amount
		}
	}
	if rises && falls {
		planSignedCounter(pl, size)
		return
	}
	for id := range size {
		if falls {
			size[id] = -size[id]
		}
	}
	g := pl.orderReadsBySize(size)
	g.schedule()
	pl.growth, pl.fewStates, pl.newGuide = g, true, func(p *prefix) guide { return newGrowingCounter(p, g) }
}

// A growingCounter guides a counter whose adds have one sign. The total must stop
// at each value that was read, so the search fills one gap after another.
type growingCounter struct {
	plainGuide
	growth *growth
	keys   []gaps
}

type gaps struct {
	total int64
	// reads are in order of size, and next counts those that are placed.
	reads []problem.ID
	next  int
	// owed sums the adds that are not placed, at the last read whose size is their deadline.
	owed []int64
	// spent sums the optional updates that are placed.
	spent int64
}

func newGrowingCounter(p *prefix, growth *growth) guide {
	g := &growingCounter{plainGuide{p}, growth, make([]gaps, p.Keys())}
	for key := range g.keys {
		reads := growth.reads.Of(int32(key))
		g.keys[key] = gaps{reads: reads, owed: make([]int64, len(reads))}
	}
	for id := range problem.ID(len(p.Ops)) {
		if p.Ops[id].Updates() {
			g.owe(id, growth.size[id])
		}
	}
	return g
}

func (g *growingCounter) owe(add problem.ID, amount int64) {
	if k, deadline := &g.keys[g.Ops[add].Key], g.growth.deadline[add]; deadline != noDeadline {
		k.owed[g.lastOfSize(k, deadline)] += amount
	}
}

func (g *growingCounter) lastOfSize(k *gaps, size int64) int {
	return sort.Search(len(k.reads), func(i int) bool { return g.growth.size[k.reads[i]] > size }) - 1
}

func (g *growingCounter) placed(id problem.ID, _ *model.Op) { g.follow(id, 1) }
func (g *growingCounter) unplaced(id problem.ID)            { g.follow(id, -1) }

func (g *growingCounter) follow(id problem.ID, direction int64) {
	switch k := &g.keys[g.Ops[id].Key]; {
	case g.Ops[id].Updates():
		k.total += direction * g.growth.size[id]
		if g.owe(id, -direction*g.growth.size[id]); g.optional[id] {
			k.spent += direction * g.growth.size[id]
		}
	case g.Ops[id].Reads():
		k.next += int(direction)
	}
}

func (g *growingCounter) choose(into []move, candidates []problem.ID) []move {
	key, goal, room := int32(-1), int64(0), int64(0)
	for _, id := range candidates {
		k, amount := &g.keys[g.Ops[id].Key], g.growth.size[id]
		if k.next == len(k.reads) || amount == 0 && g.optional[id] {
			continue
		}
		if key != g.Ops[id].Key {
			key, goal = g.Ops[id].Key, g.growth.size[k.reads[k.next]]
			room = goal - k.total - k.owed[g.lastOfSize(k, goal)]
		}
		switch {
		case room < 0:
			g.barredFor = k.reads[k.next]
			return into[:0]
		case amount == 0 || g.growth.deadline[id] == goal: // no read can come between
			return g.only(into, id)
		case amount > room:
			g.barredFor = k.reads[k.next]
		case g.optional[id]:
			if k.spent+amount <= g.growth.allowance[k.reads[k.next]] {
				into = append(into, move{id: id, optional: true, rank: lastRank - amount})
			}
		case key == g.Ops[g.urgent()].Key:
			into = append(into, g.moveOf(id, 0))
		default:
			into = append(into, g.moveOf(id, 1))
		}
	}
	return into
}
