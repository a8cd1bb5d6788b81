package replay

import (
	"math"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// planSignedCounter takes each add's amount, and each read's total less the initial one.
func planSignedCounter(pl *plan, amount []int64) {
	pl.checkBounds(amount)
	offsets := pl.estimateOffsets(amount)
	pl.newGuide = func(p *prefix) guide {
		return &signedCounter{plainGuide{p}, amount, offsets, make([]int64, p.Keys()), make([]int64, p.Keys())}
	}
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

// estimateOffsets guesses, at each read, the sum of the indeterminate adds that have taken
// effect. It is the mean by which the next reads exceed the acknowledged adds, with
// each operation taken to happen at its midpoint.
func (pl *plan) estimateOffsets(amount []int64) []float64 {
	const readsToAverage = 24
	offsets, totals := make([]float64, len(pl.Ops)), make([]int64, pl.Keys())
	inTurn := slices.Clone(pl.ByEnd())
	slices.SortFunc(inTurn, func(a, b problem.ID) int {
		return int(pl.Ops[a].Start-pl.Ops[b].Start) + int(pl.Ops[a].End-pl.Ops[b].End)
	})
	for _, id := range inTurn {
		if op := &pl.Ops[id]; op.Updates() {
			totals[op.Key] += amount[id]
		} else {
			offsets[id] = float64(amount[id] - totals[op.Key])
		}
	}
	means, counts := make([]float64, pl.Keys()), make([]int, pl.Keys())
	for _, id := range slices.Backward(inTurn) {
		if key := pl.Ops[id].Key; pl.Ops[id].Reads() {
			counts[key] = min(counts[key]+1, readsToAverage)
			means[key] += (offsets[id] - means[key]) / float64(counts[key])
			offsets[id] = means[key]
		}
	}
	return offsets
}

// A signedCounter guides a counter with adds of both signs toward the reads that wait.
type signedCounter struct {
	plainGuide
	amount  []int64
	offsets []float64
	// spent is the part of each key's total that came of optional adds.
	totals, spent []int64
}

func (g *signedCounter) placed(id problem.ID, _ *model.Op) { g.follow(id, 1) }
func (g *signedCounter) unplaced(id problem.ID)            { g.follow(id, -1) }

func (g *signedCounter) follow(id problem.ID, direction int64) {
	if op := &g.Ops[id]; op.Updates() {
		if g.totals[op.Key] += direction * g.amount[id]; op.Optional() {
			g.spent[op.Key] += direction * g.amount[id]
		}
	}
}

func (g *signedCounter) choose(into []move, candidates []problem.ID) []move {
	urgent := g.urgent()
	if g.inRealTime() && len(g.objects[g.Ops[urgent].Key].waiting) == 0 {
		return g.only(into, urgent) // every read to come must follow it
	}
	for _, id := range candidates {
		switch {
		case g.amount[id] == 0 && !g.optional[id]:
			return g.only(into, id)
		case !g.optional[id]:
			into = append(into, g.moveOf(id, g.tierOf(id)))
		case g.amount[id] != 0 && len(g.objects[g.Ops[id].Key].waiting) > 0: // it can wait until a read does
			key := g.Ops[id].Key
			missing := g.offsets[g.objects[key].waiting[0]] - float64(g.spent[key])
			off := math.Abs(missing - float64(g.amount[id]))
			into = append(into, move{id: id, optional: true, unlikely: off > math.Abs(missing), rank: lastRank + int64(min(off, 1<<40))})
		}
	}
	return into
}

// tierOf prefers an add that lets a read be placed, and then one that helps the urgent operation.
func (g *signedCounter) tierOf(add problem.ID) int {
	urgent, key := g.urgent(), g.Ops[add].Key
	before, after := g.totals[key], g.totals[key]+g.amount[add]
	switch {
	case slices.ContainsFunc(g.objects[key].waiting, func(read problem.ID) bool { return g.amount[read] == after }):
		return 0
	case key != g.Ops[urgent].Key:
		return 3
	case add == urgent || g.Ops[urgent].Reads() && abs(g.amount[urgent]-after) < abs(g.amount[urgent]-before):
		return 1
	default:
		return 2
	}
}

func abs(n int64) int64 { return max(n, -n) }
