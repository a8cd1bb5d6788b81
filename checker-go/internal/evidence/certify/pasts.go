package certify

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A numbering sorts updates, and the dequeues of drains, by key and then by
// process. A node mostly follows a prefix of what each process did, and its past
// is then a few intervals.
type numbering struct {
	numbered []problem.ID
	// number is -1 for the other operations.
	number []int32
}

// pasts computes what is ordered before each node, in topological order.
type pasts struct {
	*views
	numbering
	ofKey []interval
	// upTo has a node's past and the node itself, until its last successor is entered.
	upTo                []ranges
	successors, entered []int32
	// readers counts by key those yet to come. Numbers below floor are of keys that have none.
	readers []int32
	floor   int32
	pieces  []ranges
}

func newPasts(v *views) *pasts {
	nodes := v.predecessors.Len()
	p := &pasts{views: v, ofKey: make([]interval, v.Keys()), upTo: make([]ranges, nodes), readers: make([]int32, v.Keys())}
	p.successors, p.entered = make([]int32, nodes), make([]int32, nodes)
	for _, node := range v.order {
		for _, before := range v.predecessors.Of(node) {
			p.successors[before]++
		}
	}
	for id := range problem.ID(len(v.Ops)) {
		op := &v.Ops[id]
		if v.included[id] && (op.Updates() || v.Origin(op).Drained) {
			p.numbered = append(p.numbered, id)
		}
		if v.included[id] && (op.Reads() || v.Origin(op).Drained) {
			p.readers[op.Key]++
		}
	}
	slices.SortFunc(p.numbered, func(a, b problem.ID) int {
		return cmp.Or(cmp.Compare(v.Ops[a].Key, v.Ops[b].Key), cmp.Compare(v.Ops[a].Process, v.Ops[b].Process), cmp.Compare(a, b))
	})
	p.number = problem.Filled(len(v.Ops), -1)
	for n, id := range p.numbered {
		own := &p.ofKey[v.Ops[id].Key]
		if own.to == 0 {
			own.from = int32(n)
		}
		p.number[id], own.to = int32(n), int32(n+1)
	}
	return p
}

// passesThrough reports whether a node is a junction that only one other needs.
// Its past is not worked out, since a long chain of those would take quadratic time.
func (p *pasts) passesThrough(node int32) bool {
	return int(node) >= len(p.Ops) && p.successors[node] == 1
}

// enter returns the past of a node whose predecessors have been entered.
func (p *pasts) enter(node int32) ranges {
	if p.passesThrough(node) {
		return nil
	}
	for int(p.floor) < len(p.numbered) && p.readers[p.Ops[p.numbered[p.floor]].Key] == 0 {
		p.floor++
	}
	p.pieces = p.pieces[:0]
	p.collect(node)
	past := union(p.pieces)
	upTo := past
	if int(node) < len(p.Ops) && p.included[node] {
		if op := &p.Ops[node]; op.Reads() || p.Origin(op).Drained {
			p.readers[op.Key]--
		}
		if n := p.number[node]; n >= 0 {
			upTo = union([]ranges{past, {{n, n + 1}}})
		}
	}
	if p.successors[node] > 0 {
		p.upTo[node] = upTo
	}
	return past
}

func (p *pasts) collect(node int32) {
	for pending := []int32{node}; len(pending) > 0; pending = pending[1:] {
		for _, before := range p.predecessors.Of(pending[0]) {
			if p.passesThrough(before) {
				pending = append(pending, before)
				continue
			}
			p.pieces = append(p.pieces, p.upTo[before].beyond(p.floor))
			if p.entered[before]++; p.entered[before] == p.successors[before] {
				p.upTo[before] = nil
			}
		}
	}
}

// view keeps to the part of a reader's past that is on its key.
func (p *pasts) view(reader problem.ID, past ranges) ranges {
	return past.within(p.ofKey[p.Ops[reader].Key])
}

// laterInDrain looks in the past of a drain's dequeue for one of the drain's later turns.
func (p *pasts) laterInDrain(id problem.ID, past ranges) (later problem.ID, found bool) {
	rest := past.beyond(p.number[id] + 1)
	if len(rest) == 0 || !p.Origin(&p.Ops[id]).Drained {
		return 0, false
	}
	later = p.numbered[max(rest[0].from, p.number[id]+1)]
	return later, p.EndsBefore(id, later)
}
