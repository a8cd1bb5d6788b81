// Package certify checks a witness against the definition of its level. No level
// is reported to hold without passing here. It looks for nothing, and shares no
// code with the engines.
package certify

import (
	"context"
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// Check returns nil if the ordering meets the level's constraints on the problem
// of a whole history, and otherwise what is wrong, or the context's error.
func Check(ctx context.Context, p *problem.Problem, l level.Level, ordering *problem.Ordering) error {
	c := &certifier{Problem: p, level: l}
	switch {
	case ordering.Serial:
		return c.checkTotal(ordering)
	case l.Convergence == level.Serial:
		return fmt.Errorf("%s needs a total order", l.Name)
	case !p.Type.Overwrites:
		return c.checkViews(ctx, ordering)
	default:
		return c.checkPartial(ctx, ordering)
	}
}

type certifier struct {
	*problem.Problem
	level level.Level
}

func (c *certifier) name(id problem.ID) string {
	if id == problem.Initial {
		return "the initial value"
	}
	return fmt.Sprint("operation ", c.Origin(&c.Ops[id]).Index)
}

// walk replays a rule in real time. It calls ended for each operation that the
// rule puts before all later targets in its scope, and began for each target.
func (c *certifier) walk(rule level.Rule, ended, began func(scope int, id problem.ID)) {
	pairs := map[[2]int32]int{}
	scope := func(op *problem.Op) int {
		switch rule.Scope {
		case level.Anywhere:
			return 0
		case level.SameProcess:
			return int(op.Process)
		case level.SameKey:
			return int(op.Key)
		}
		pair := [2]int32{op.Process, op.Key}
		if _, known := pairs[pair]; !known {
			pairs[pair] = len(pairs)
		}
		return pairs[pair]
	}
	endOf, queue := func(op *problem.Op) int32 { return op.End }, c.ByEnd()
	if rule.WhenDue {
		endOf = func(op *problem.Op) int32 { return op.Due }
		queue = c.SortedBy(endOf)
	}
	for id := range c.Ops {
		target := &c.Ops[id]
		if !target.Plays(rule.To) {
			continue
		}
		for ; len(queue) > 0 && endOf(&c.Ops[queue[0]]) < target.Start; queue = queue[1:] {
			if op := &c.Ops[queue[0]]; op.Plays(rule.From) {
				ended(scope(op), queue[0])
			}
		}
		began(scope(target), problem.ID(id))
	}
}

// extraPairs returns the required pairs that walk does not give.
func (c *certifier) extraPairs() (pairs []problem.Edge) {
	for _, rule := range c.level.Rules() {
		pairs = append(pairs, c.ExtraPairs(rule)...)
	}
	return pairs
}

// at returns a place in a table that grows on demand.
func at[T any](table *[]T, index int) *T {
	if index >= len(*table) {
		*table = append(*table, make([]T, index+1-len(*table))...)
	}
	return &(*table)[index]
}
