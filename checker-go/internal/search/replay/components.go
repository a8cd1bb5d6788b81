package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// components numbers the strongly connected components by Tarjan's algorithm, so
// that no edge leads to a lower number, and counts the nodes of each.
func components(predecessors problem.Lists) (component, sizes []int32) {
	type visit struct{ node, index, next graph.Node }
	const open = -1
	component = problem.Filled(predecessors.Len(), open)
	low, visited := make([]int32, len(component)), int32(0)
	var path []visit
	var stack []graph.Node
	enter := func(node graph.Node) {
		visited++
		low[node], path, stack = visited, append(path, visit{node: node, index: visited}), append(stack, node)
	}
	for root := range graph.Node(len(component)) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if pending := predecessors.Of(top.node)[top.next:]; len(pending) > 0 {
				if low[pending[0]] == 0 {
					enter(pending[0])
				} else if top.next++; component[pending[0]] == open {
					low[top.node] = min(low[top.node], low[pending[0]])
				}
				continue
			}
			if path = path[:len(path)-1]; low[top.node] == top.index {
				size := int32(0)
				for ; component[top.node] == open; size++ {
					component[stack[len(stack)-1]], stack = int32(len(sizes)), stack[:len(stack)-1]
				}
				sizes = append(sizes, size)
			}
		}
	}
	return component, sizes
}
