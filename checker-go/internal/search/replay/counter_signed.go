package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// planSignedCounter takes each add's amount, and each read's total less the initial one.
func planSignedCounter(pl *plan, amount []int64) {
	pl.checkBounds(amount)
	pl.newGuide = func(p *prefix) guide { return &signedCounter{plainGuide{p}, amount, make([]int64, p.Keys())} }
}

// A span is a range of totals.
type span struct{ least, most int64 }

func (s *span) widen(amount int64) { s.least, s.most = s.least+min(0, amount), s.most+max(0, amount) }

// checkBounds refutes the level if a read that must follow the adds that ended
// before it is beyond what the other adds could make of their sum.
func (pl *plan) checkBounds(amount []int64) {
	// ended is by how much the adds that have ended narrow the span of those that have begun.
	ended, begun, narrowed := make([]span, pl.Keys()), make([]span, pl.Keys()), make([]span, len(pl.Ops))
	byEnd := pl.ByEnd()
	for id := range pl.Ops {
		for ; len(byEnd) > 0 && pl.Ops[byEnd[0]].End < pl.Ops[id].Start; byEnd = byEnd[1:] {
			if add := &pl.Ops[byEnd[0]]; add.Updates() {
				ended[add.Key].widen(amount[byEnd[0]])
			}
		}
		narrowed[id] = ended[pl.Ops[id].Key]
	}
	next := problem.ID(0)
	for _, read := range pl.ByEnd() {
		op := &pl.Ops[read]
		for ; int(next) < len(pl.Ops) && pl.mayPrecede(next, read); next++ {
			if pl.Ops[next].Updates() {
				begun[pl.Ops[next].Key].widen(amount[next])
			}
		}
		least, most := begun[op.Key].least, begun[op.Key].most
		if pl.inRealTime() || op.Final {
			least, most = least+narrowed[read].most, most+narrowed[read].least
		}
		if op.Reads() && (amount[read] < least || amount[read] > most) {
			pl.refute(read)
			return
		}
	}
}

// A signedCounter guides a counter with adds of both signs toward the reads that wait.
type signedCounter struct {
	plainGuide
	amount []int64
	totals []int64
}

func (g *signedCounter) placed(id problem.ID, _ *model.Op) { g.follow(id, 1) }
func (g *signedCounter) unplaced(id problem.ID)            { g.follow(id, -1) }

func (g *signedCounter) follow(id problem.ID, direction int64) {
	if op := &g.Ops[id]; op.Updates() {
		g.totals[op.Key] += direction * g.amount[id]
	}
}

func (g *signedCounter) choose(into []move, candidates []problem.ID) []move {
	urgent := g.urgent()
	key := g.Ops[urgent].Key
	waiting := g.objects[key].waiting
	if g.inRealTime() && len(waiting) == 0 {
		return g.only(into, urgent) // every read to come must follow it
	}
	first := noOp
	for _, read := range waiting {
		if first == noOp || g.due[read] < g.due[first] {
			first = read
		}
	}
	for _, id := range candidates {
		if g.amount[id] == 0 && !g.spare[id] {
			return g.only(into, id)
		}
		tier := 3
		if g.Ops[id].Key == key {
			tier = 2
			total := g.totals[key] + g.amount[id]
			if id == urgent || first != noOp && g.Ops[urgent].Reads() && abs(g.amount[first]-total) < abs(g.amount[first]-g.totals[key]) {
				tier = 1
			}
			for _, read := range waiting {
				if g.amount[read] == total {
					tier = 0
				}
			}
		}
		into = append(into, g.moveOf(id, tier))
	}
	return into
}

func abs(n int64) int64 { return max(n, -n) }
