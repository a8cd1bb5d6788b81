package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A guide knows a data type, and the readers that a prefix has yet to place. It
// says which updates are worth trying next, and in what order.
type guide interface {
	// choose appends moves for some of the candidates: enough that one leads to a
	// whole order, if any does. It may keep those whose result does not fit.
	choose(into []move, candidates []problem.ID) []move
	// placed and unplaced follow the prefix, operation by operation.
	placed(id problem.ID, data *model.Op)
	unplaced(id problem.ID)
	// fingerprint is shared only by states of the key that no reader to come can tell apart.
	fingerprint(key int32) model.Fingerprint
}

// plainGuide knows nothing of the type. Other guides take their defaults from it.
type plainGuide struct{ *prefix }

func newPlainGuide(p *prefix) guide { return plainGuide{p} }

func (g plainGuide) choose(into []move, candidates []problem.ID) []move {
	for _, id := range candidates {
		m := g.moveOf(id, 0)
		if g.Type.SerialOnly && g.inRealTime() && !m.optional {
			m.rank = int64(id) // in order of invocation, as Porcupine and Knossos try them
		}
		if !g.Data(id).Open {
			into = append(into, m)
			continue
		}
		for _, m.took = range g.objects[g.Ops[id].Key].State.(model.Source).Takeable() {
			into = append(into, m)
		}
	}
	return into
}

func (plainGuide) placed(problem.ID, *model.Op) {}
func (plainGuide) unplaced(problem.ID)          {}

func (g plainGuide) fingerprint(key int32) model.Fingerprint {
	return g.objects[key].Fingerprint(g.objects[key].updates)
}

// moveOf ranks an update by a tier, and within that by when it is due. Of optional updates,
// the latest comes first, since a request that takes effect mostly does so soon.
func (p *prefix) moveOf(id problem.ID, tier int) move {
	m := move{id: id, optional: p.optional[id], rank: int64(tier)<<33 | int64(p.due[id])}
	if m.optional {
		m.rank += int64(len(p.Ops)) - int64(id)
	}
	return m
}

// only returns the one move of an update that is as well placed now as at any later
// time. Even an optional one is then no loss, so it needs no grant.
func (p *prefix) only(into []move, id problem.ID) []move { return append(into[:0], move{id: id}) }
