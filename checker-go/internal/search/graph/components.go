package graph

import "sop.example/sop/checker-go/internal/problem"

// Components numbers each node's strongly connected component, so that no edge
// leads to a lower number. It keeps to the order of the nodes where it can. This
// is Tarjan's algorithm, on an explicit stack.
func Components(predecessors problem.Lists) (component []int32, count int32) {
	type visit struct{ node, followed, index int32 }
	const open = -1
	component = problem.Filled(predecessors.Len(), open)
	// low is 0 until a node is reached, and then the least index that it leads back to.
	low, reached := make([]int32, predecessors.Len()), int32(0)
	var path []visit
	var unassigned []Node
	reach := func(node Node) {
		reached++
		low[node], path, unassigned = reached, append(path, visit{node: node, index: reached}), append(unassigned, node)
	}
	for root := range Node(predecessors.Len()) {
		if low[root] == 0 {
			reach(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if pending := predecessors.Of(top.node)[top.followed:]; len(pending) > 0 {
				if next := pending[0]; low[next] == 0 {
					reach(next)
				} else if top.followed++; component[next] == open {
					low[top.node] = min(low[top.node], low[next])
				}
				continue
			}
			if path = path[:len(path)-1]; low[top.node] < top.index {
				continue
			}
			for component[top.node] == open {
				last := len(unassigned) - 1
				component[unassigned[last]], unassigned = count, unassigned[:last]
			}
			count++
		}
	}
	return component, count
}
