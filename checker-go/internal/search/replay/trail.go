package replay

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A change is a node that was placed, or an operation that entered or left its list.
type change struct {
	node graph.Node
	// leftFrom is the place that it had in the list, or else wasPlaced or entered.
	leftFrom int32
}

const (
	wasPlaced = -1 - iota
	entered
)

func (p *prefix) isOperation(node graph.Node) bool { return int(node) < len(p.Ops) }

func (p *prefix) place(node graph.Node) {
	p.trail, p.isPlaced[node] = append(p.trail, change{node, wasPlaced}), true
	if p.isOperation(node) {
		if p.countReader(node, -1); !p.Ops[node].Updates() {
			p.hash = p.hash.Plus(fingerprintOf(node))
			p.guide.placed(node, p.Data(node))
		}
	}
	for _, next := range p.successors.Of(node) {
		if p.blockers[next]--; p.blockers[next] == 0 {
			p.unblocked = append(p.unblocked, next)
		}
	}
}

func (p *prefix) countReader(id problem.ID, change int32) {
	if op := &p.Ops[id]; op.Reads() && !op.Optional() {
		p.objects[op.Key].readers += change
	}
}

func (p *prefix) admitUnblocked() {
	for len(p.unblocked) > 0 {
		node := p.unblocked[len(p.unblocked)-1]
		if p.unblocked = p.unblocked[:len(p.unblocked)-1]; p.isOperation(node) && p.mustWait(node) {
			list := p.listOf(node)
			p.at[node], *list = int32(len(*list)), append(*list, node)
			p.trail = append(p.trail, change{node, entered})
		} else {
			p.place(node)
		}
	}
	for !p.solved() && p.isPlaced[p.urgent()] {
		p.urgentAt++
	}
}

func (p *prefix) mustWait(id problem.ID) bool {
	op := &p.Ops[id]
	return op.Updates() || op.Reads() && !p.objects[op.Key].Fits(p.Data(id))
}

func (p *prefix) listOf(id problem.ID) *[]problem.ID {
	if op := &p.Ops[id]; !op.Updates() {
		return &p.objects[op.Key].waiting
	}
	return &p.ready
}

func (p *prefix) leave(id problem.ID) {
	list, at := p.listOf(id), p.at[id]
	last := (*list)[len(*list)-1]
	(*list)[at], p.at[last] = last, at
	*list, p.trail = (*list)[:len(*list)-1], append(p.trail, change{id, at})
}

func (p *prefix) undo(c change) {
	if c.leftFrom == wasPlaced {
		if p.isPlaced[c.node] = false; p.isOperation(c.node) {
			if p.countReader(c.node, 1); !p.Ops[c.node].Updates() {
				p.guide.unplaced(c.node)
			}
		}
		for _, next := range p.successors.Of(c.node) {
			p.blockers[next]++
		}
		return
	}
	list := p.listOf(c.node)
	if c.leftFrom == entered {
		*list = (*list)[:len(*list)-1]
		return
	}
	*list = append(*list, c.node)
	moved, end := (*list)[c.leftFrom], int32(len(*list)-1)
	(*list)[end], p.at[moved] = moved, end
	(*list)[c.leftFrom], p.at[c.node] = c.node, c.leftFrom
}

func (p *prefix) ordering() *problem.Ordering {
	ordering := &problem.Ordering{Serial: true, Total: make([]problem.ID, 0, len(p.Ops)), Took: map[problem.ID]history.Value{}}
	for _, c := range p.trail {
		if c.leftFrom == wasPlaced && p.isOperation(c.node) {
			ordering.Total = append(ordering.Total, c.node)
		}
	}
	for _, m := range p.played {
		if p.Data(m.id).Open {
			ordering.Took[m.id] = m.took
		}
	}
	return ordering
}
