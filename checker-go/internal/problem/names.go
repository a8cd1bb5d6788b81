package problem

import (
	"sort"

	"sop.example/sop/checker-go/verdict"
)

// Names finds operations by the indexes that users know them by.
type Names struct {
	problem *Problem
	// table is built only if indexes turn out not to rise with invocations.
	table map[int64]ID
}

// Names returns a finder that is cheap to make, for one goroutine.
func (p *Problem) Names() *Names { return &Names{problem: p} }

// ID returns the operation with an index, or Initial for verdict.Initial.
func (n *Names) ID(index int64) (ID, bool) {
	p := n.problem
	if index == verdict.Initial {
		return Initial, true
	}
	if n.table == nil {
		at := ID(sort.Search(len(p.Ops), func(i int) bool { return p.Index(ID(i)) >= index }))
		if int(at) < len(p.Ops) && p.Index(at) == index {
			return at, true
		}
		n.table = make(map[int64]ID, len(p.Ops))
		for id := range ID(len(p.Ops)) {
			n.table[p.Index(id)] = id
		}
	}
	id, known := n.table[index]
	return id, known
}
