package certify

import (
	"errors"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A dag is an ordering as edges. Nodes past the operations are junctions, each
// of which follows all that a rule had seen end at some moment.
type dag struct {
	nodes int
	edges []problem.Edge
}

func (d *dag) add(from, to int32) { d.edges = append(d.edges, problem.Edge{From: from, To: to}) }

func (d *dag) require(c *certifier, rule level.Rule, included []bool) {
	// Both hold a node plus one: all that has ended in a scope is at or before
	// its head, and after is the head that each operation was put after.
	var heads []int32
	after := make([]int32, len(c.Ops))
	c.walk(rule, func(scope int, id problem.ID) {
		head := at(&heads, scope)
		if *head == after[id] {
			*head = id + 1
			return
		}
		d.add(*head-1, int32(d.nodes))
		d.add(id, int32(d.nodes))
		d.nodes++
		*head = int32(d.nodes)
	}, func(scope int, id problem.ID) {
		if after[id] = *at(&heads, scope); after[id] != 0 && included[id] {
			d.add(after[id]-1, id)
		}
	})
}

func (d *dag) predecessors() problem.Lists {
	return problem.Group(d.nodes, func(add func(int32, int32)) {
		for _, edge := range d.edges {
			add(edge.To, edge.From)
		}
	})
}

var errCycle = errors.New("the ordering has a cycle")

// sorted returns the operations and their ancestors, each after its predecessors.
func (d *dag) sorted(ops int, predecessors problem.Lists) ([]int32, error) {
	const unseen, open, closed = 0, 1, 2
	state, order := make([]uint8, d.nodes), make([]int32, 0, d.nodes)
	var stack []int32
	for root := range int32(ops) {
		for stack = append(stack, root); len(stack) > 0; {
			node := stack[len(stack)-1]
			if state[node] != unseen {
				if stack = stack[:len(stack)-1]; state[node] == open {
					state[node], order = closed, append(order, node)
				}
				continue
			}
			state[node] = open
			for _, before := range predecessors.Of(node) {
				switch state[before] {
				case open:
					return nil, errCycle
				case unseen:
					stack = append(stack, before)
				}
			}
		}
	}
	return order, nil
}
