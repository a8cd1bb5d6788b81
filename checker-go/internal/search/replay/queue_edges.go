package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// oneQueue is a plan's view of one key. Its nodes are places in ids.
type oneQueue struct {
	*plan
	key   int32
	ids   []problem.ID
	local *graph.Graph
	// pairs lead from an enqueue to the dequeue that takes its item.
	pairs []problem.Edge
}

func (k *oneQueue) node(id problem.ID) graph.Node {
	if len(k.ids) == len(k.Ops) {
		return id
	}
	place, _ := slices.BinarySearch(k.ids, id)
	return graph.Node(place)
}

func (k *oneQueue) matchPairs() {
	for node, id := range k.ids {
		if x := k.itemOf(id); x != nil && x.isPair() {
			k.pairs = append(k.pairs, problem.Edge{From: graph.Node(node), To: k.node(x.dequeues[0])})
		}
	}
	k.local.Edges = append(k.local.Edges, k.pairs...)
}

// forceFirstInFirstOut orders two items' dequeues as their enqueues are, and the reverse.
func (k *oneQueue) forceFirstInFirstOut() {
	k.mirror(k.pairs)
	k.mirror(reversed(k.pairs))
}

func reversed(edges []problem.Edge) []problem.Edge {
	turned := make([]problem.Edge, len(edges))
	for i, edge := range edges {
		turned[i] = problem.Edge{From: edge.To, To: edge.From}
	}
	return turned
}

// mirror orders the ends of two links wherever a path leads from the start of one
// to the start of the other. A copy of the graph, all of barriers, carries the paths.
func (k *oneQueue) mirror(links []problem.Edge) {
	first, end := graph.Node(k.graph.Nodes), problem.Filled(k.local.Nodes, noOp)
	k.graph.Nodes += k.local.Nodes
	k.graph.Edges = slices.Grow(k.graph.Edges, len(k.local.Edges)+3*len(links))
	for _, link := range links {
		end[link.From] = k.ids[link.To]
		k.graph.Add(end[link.From], first+link.From)
	}
	for _, edge := range k.local.Edges {
		if k.graph.Add(first+edge.From, first+edge.To); end[edge.To] != noOp {
			k.graph.Add(first+edge.From, end[edge.To])
		}
	}
}

// leftEnqueues returns the acknowledged enqueues whose item no dequeue names.
func (k *oneQueue) leftEnqueues() (left []problem.ID) {
	for _, id := range k.ids {
		if x := k.itemOf(id); x != nil && x.isLeft() && !k.Ops[id].Optional() {
			left = append(left, id)
		}
	}
	return left
}

// placeLast puts enqueues whose items stay in the queue after all that they would block.
func (k *oneQueue) placeLast(enqueues []problem.ID) {
	blocked := k.graph.NewBarrier()
	for _, empty := range k.queues.empties[k.key] {
		k.graph.Add(empty, blocked)
	}
	for i := 0; k.queues.fifo && i < len(k.pairs); i++ {
		k.graph.Add(k.ids[k.pairs[i].From], blocked)
	}
	for _, id := range enqueues {
		k.graph.Add(blocked, id)
	}
}

// checkEmpties refutes the level if the queue cannot have been empty when a dequeue
// found it so. Both halves of a pair lie on one side of such a dequeue. So with an
// edge each way between them, it is on no cycle.
func (k *oneQueue) checkEmpties() {
	empties := k.queues.empties[k.key]
	if empties == nil {
		return
	}
	g := k.local.Clone()
	g.Edges = append(g.Edges, reversed(k.pairs)...)
	predecessors := g.Predecessors()
	component, _ := graph.Components(predecessors)
	for _, empty := range empties {
		if isOnCycle(k.node(empty), predecessors, component) {
			suspects := slices.DeleteFunc(shortestCycle(g, k.node(empty))[1:], func(node graph.Node) bool { return int(node) >= len(k.ids) })
			k.refute(append(k.readersAmong(renamed(suspects, k.ids)), empty)...)
			return
		}
	}
	k.countSurplus(predecessors)
}

func isOnCycle(node graph.Node, predecessors problem.Lists, component []int32) bool {
	return slices.ContainsFunc(predecessors.Of(node), func(earlier graph.Node) bool { return component[earlier] == component[node] })
}

// countSurplus refutes the level if more copies come before a dequeue that found
// nothing than all dequeues together can have taken.
func (k *oneQueue) countSurplus(predecessors problem.Lists) {
	copies, visited, surplus := map[*item]int{}, make([]bool, predecessors.Len()), 0
	count := func(x *item) {
		if copies[x]++; copies[x] > len(x.dequeues)+x.unchecked {
			surplus++
		}
	}
	for _, value := range k.InitialState.Elements {
		count(&k.queues.items[k.queues.numbers[keyedValue{k.key, value}]])
	}
	var suspects []problem.ID
	for _, empty := range slices.Backward(k.queues.empties[k.key]) {
		before := surplus
		for stack := []graph.Node{k.node(empty)}; len(stack) > 0; {
			node := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; visited[node] {
				continue
			}
			if visited[node], stack = true, append(stack, predecessors.Of(node)...); int(node) < len(k.ids) {
				if x := k.itemOf(k.ids[node]); x != nil && !x.isPair() {
					count(x)
				}
			}
		}
		if surplus > before || suspects == nil {
			suspects = append(suspects, empty)
		}
		if surplus > len(k.queues.opens[k.key]) {
			slices.Reverse(suspects)
			k.refute(suspects...)
			return
		}
	}
}
