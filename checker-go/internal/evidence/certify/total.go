package certify

import (
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// checkTotal checks a total order. Each frontier in it is one update, on which
// all convergence constraints and resolutions agree.
func (c *certifier) checkTotal(order []problem.ID) error {
	// place counts from 1, so that 0 is an operation left out.
	place := make([]int32, len(c.Ops))
	latest := problem.Filled(c.Keys(), problem.Initial)
	for i, id := range order {
		if place[id] != 0 {
			return fmt.Errorf("%s is in the order twice", c.name(id))
		}
		place[id] = int32(i + 1)
		op := &c.Ops[id]
		if op.Reads() && (!c.OfferOf(latest[op.Key], op.Key).Serves(op.Wants) || c.Siblings[id] != nil) {
			return fmt.Errorf("%s follows %s, but did not return it", c.name(id), c.name(latest[op.Key]))
		}
		if op.Updates() {
			latest[op.Key] = id
		}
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
	}
	for _, edge := range c.dueEarly() {
		require("bounded", edge.From, edge.To)
	}
	return err
}
