package certify

import (
	"fmt"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// checkTotal checks a total order. Each reader in it follows one sequence of
// updates, on which all convergence constraints and resolutions agree.
func (c *certifier) checkTotal(ordering *problem.Ordering) error {
	// place counts from 1, so that 0 is an operation left out.
	order, place := ordering.Total, make([]int32, len(c.Ops))
	for i, id := range order {
		if place[id] != 0 {
			return fmt.Errorf("%s is in the order twice", c.name(id))
		}
		place[id] = int32(i + 1)
	}
	replay := c.replayStates
	if c.Type.Overwrites {
		replay = c.replaySources
	}
	if err := replay(ordering); err != nil {
		return err
	}
	for _, id := range c.ByEnd() {
		if place[id] == 0 {
			return fmt.Errorf("%s was acknowledged, but is not in the order", c.name(id))
		}
	}

	var err error
	require := func(rule string, a, b problem.ID) {
		if err == nil && place[b] != 0 && place[a] > place[b] {
			err = fmt.Errorf("%s puts %s before %s, but the order does not", rule, c.name(a), c.name(b))
		}
	}
	rules := c.level.Rules()
	if c.level.Relationship.Has(level.RealTimePrime) {
		rules = append(rules, level.Rule{Name: "rt-prime, in a total order,"})
	}
	for _, rule := range rules {
		var lastPlace []int32
		c.walk(rule, func(scope int, id problem.ID) {
			last := at(&lastPlace, scope)
			*last = max(*last, place[id])
		}, func(scope int, id problem.ID) {
			if last := *at(&lastPlace, scope); last > place[id] {
				require(rule.Name, order[last-1], id)
			}
		})
		for _, edge := range c.ExtraPairs(rule) {
			require(rule.Name, edge.From, edge.To)
		}
	}
	return err
}

func (c *certifier) replaySources(ordering *problem.Ordering) error {
	latest := problem.Filled(c.Keys(), problem.Initial)
	for _, id := range ordering.Total {
		op := &c.Ops[id]
		if op.Reads() && (!c.OfferOf(latest[op.Key], op.Key).Serves(op.Wants) || c.Siblings[id] != nil) {
			return fmt.Errorf("%s follows %s, but did not return it", c.name(id), c.name(latest[op.Key]))
		}
		if op.Updates() {
			latest[op.Key] = id
		}
	}
	return nil
}

func (c *certifier) replayStates(ordering *problem.Ordering) error {
	states := make([]model.State, c.Keys())
	for _, id := range ordering.Total {
		op := &c.Ops[id]
		data, err := c.dataIn(ordering, id)
		if err != nil {
			return err
		}
		if states[op.Key] == nil {
			states[op.Key] = c.NewState()
		}
		if op.Reads() && !states[op.Key].Fits(data) {
			return fmt.Errorf("the result of %s does not fit the state that the order gives it", c.name(id))
		}
		if op.Updates() {
			states[op.Key].Apply(data)
		}
	}
	return nil
}

// dataIn returns an operation with the result that the ordering gives it, if its own is open.
func (c *certifier) dataIn(ordering *problem.Ordering, id problem.ID) (*model.Op, error) {
	data := c.Data(id)
	if !data.Open {
		return data, nil
	}
	element, said := ordering.Took[id]
	if !said || element == history.Nil {
		return nil, fmt.Errorf("the witness does not say what %s took", c.name(id))
	}
	return data.Taking(element), nil
}
