package engine

import (
	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/level"
)

// split returns parts such that the level holds if it holds on each.
func split(m *model.Model, l level.Level) []*model.Model {
	withinKey, withinComponent := true, true
	for _, rule := range l.Rules() {
		withinKey = withinKey && rule.Scope&level.SameKey != 0
		withinComponent = withinComponent && rule.Scope != level.Anywhere
	}
	switch {
	case withinKey || isLinearizable(l):
		return m.ByKey()
	case withinComponent:
		return m.ByComponent()
	default:
		return []*model.Model{m}
	}
}

// isLinearizable levels are local, though their one rule is not.
func isLinearizable(l level.Level) bool {
	return l.Convergence == level.Serial && l.Requires(level.RealTime)
}

// join puts the parts' orderings end to end, in the IDs of the whole.
func (t *Task) join() *model.Ordering {
	joined := &model.Ordering{Serial: t.Level.Convergence == level.Serial}
	if joined.Serial {
		joined.Total = make([]model.ID, 0, len(t.Model.Ops))
	}
	for i, ordering := range t.orderings {
		root := func(id model.ID) model.ID {
			if id == model.Initial {
				return id
			}
			return t.parts[i].Ops[id].Root
		}
		for _, id := range ordering.Total {
			joined.Total = append(joined.Total, root(id))
		}
		for _, id := range ordering.Arbitration {
			joined.Arbitration = append(joined.Arbitration, root(id))
		}
		for _, edge := range ordering.ReadsFrom {
			joined.ReadsFrom = append(joined.ReadsFrom, model.Edge{From: root(edge.From), To: root(edge.To)})
		}
		for _, edge := range ordering.Edges {
			joined.Edges = append(joined.Edges, model.Edge{From: root(edge.From), To: root(edge.To)})
		}
	}
	if isLinearizable(t.Level) && len(t.parts) > 1 {
		joined.Total = t.interleave(joined.Total)
	}
	return joined
}

// interleave merges the keys' orders by real time. Each operation takes effect
// when it and all before it on its key have begun, which is before it ends.
func (t *Task) interleave(byKey []model.ID) []model.ID {
	ops := t.Model.Ops
	byMoment := model.Group(len(ops), func(add func(int32, model.ID)) {
		key, lastBegun := int32(-1), model.ID(0)
		for _, id := range byKey {
			if ops[id].Key != key {
				key, lastBegun = ops[id].Key, id
			}
			lastBegun = max(lastBegun, id)
			add(lastBegun, id)
		}
	})
	return byMoment.All()
}
