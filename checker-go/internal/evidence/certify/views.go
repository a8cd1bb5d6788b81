package certify

import (
	"context"
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// views checks a partial order on a type that does not overwrite. A reader's
// view is the updates of its key that are ordered before it, and its result must
// fit their replay.
type views struct {
	*certifier
	witness  *problem.Ordering
	included []bool
	// data has the included operations, each with the result that the witness gives it.
	data []*model.Op
	// rank is an update's place in the arbitration, from 1.
	rank         []int32
	predecessors problem.Lists
	// order is topological, and place inverts it.
	order, place []int32
}

// checkViews checks the least ordering that holds the witness's edges and the required ones.
func (c *certifier) checkViews(ctx context.Context, witness *problem.Ordering) error {
	switch {
	case len(witness.ReadsFrom) > 0:
		return fmt.Errorf("a reader of a %s has no one source, so a witness cannot name it", c.Type.Name)
	case len(witness.Replays) > 0 && c.level.Convergence == level.Convergent:
		return fmt.Errorf("under %s no reader may have an order of its own", c.level.Name)
	}
	v := &views{certifier: c, witness: witness, included: c.included(witness)}
	if err := v.findResults(); err != nil {
		return err
	}
	if err := v.rankUpdates(); err != nil {
		return err
	}
	if err := v.sort(); err != nil {
		return err
	}
	if err := c.checkRealTimePrime(&frontiers{predecessors: v.predecessors, order: v.order}); err != nil {
		return err
	}
	return v.checkReaders(ctx)
}

func (v *views) findResults() (err error) {
	v.data = make([]*model.Op, len(v.Ops))
	for id := problem.ID(0); int(id) < len(v.Ops) && err == nil; id++ {
		if v.included[id] {
			v.data[id], err = v.dataIn(v.witness, id)
		}
	}
	return err
}

func (v *views) rankUpdates() error {
	v.rank = make([]int32, len(v.Ops))
	for i, id := range v.witness.Arbitration {
		switch {
		case !v.Ops[id].Updates():
			return fmt.Errorf("%s is in the arbitration, but is no update", v.name(id))
		case v.rank[id] != 0:
			return fmt.Errorf("%s is in the arbitration twice", v.name(id))
		}
		v.rank[id] = int32(i + 1)
	}
	for id := range problem.ID(len(v.Ops)) {
		if v.included[id] && v.Ops[id].Updates() && v.rank[id] == 0 {
			return fmt.Errorf("%s is in the ordering, but not in the arbitration", v.name(id))
		}
	}
	for reader := range v.witness.Replays {
		if !v.included[reader] || !v.Ops[reader].Reads() {
			return errors.New("the witness has a replay for what is no reader of the ordering")
		}
	}
	return nil
}

// sort finds an order that extends both the ordering and the arbitration.
func (v *views) sort() (err error) {
	ordering := &dag{nodes: len(v.Ops), edges: append([]problem.Edge(nil), v.witness.Edges...)}
	for _, rule := range v.level.Rules() {
		ordering.require(v.certifier, rule, v.included)
	}
	for _, edge := range v.extraPairs() {
		if v.included[edge.To] {
			ordering.add(edge.From, edge.To)
		}
	}
	v.predecessors = ordering.predecessors()
	for i := 1; i < len(v.witness.Arbitration); i++ {
		ordering.add(v.witness.Arbitration[i-1], v.witness.Arbitration[i])
	}
	if v.order, err = ordering.sorted(len(v.Ops), ordering.predecessors()); err != nil {
		if _, err = ordering.sorted(len(v.Ops), v.predecessors); err != nil {
			return err
		}
		return errors.New("the arbitration goes against the ordering")
	}
	v.place = make([]int32, ordering.nodes)
	for place, node := range v.order {
		v.place[node] = int32(place)
	}
	return nil
}

func (v *views) checkReaders(ctx context.Context) error {
	pasts, replays := newPasts(v), newReplays(v)
	for _, node := range v.order {
		past := pasts.enter(node)
		if int(node) >= len(v.Ops) || !v.included[node] {
			continue
		}
		if later, found := pasts.laterInDrain(node, past); found && v.level.Relationship.Has(level.RealTimePrime) {
			return fmt.Errorf("%s follows %s, which came after it in one drain", v.name(node), v.name(later))
		}
		if !v.Ops[node].Reads() {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := replays.check(node, pasts.view(node, past), pasts.numbering); err != nil {
			return err
		}
	}
	return nil
}
