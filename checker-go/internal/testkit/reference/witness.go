package reference

import (
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Judge says whether the ordering that a witness describes meets the level, with
// the sources that the witness claims. It looks for an arbitration order itself,
// and is Unknown if that takes too long.
func (m *Model) Judge(l level.Level, w *verdict.Witness) verdict.Validity {
	o := m.newOrdering(l)
	if w.Order != nil {
		return o.judgeOrder(w.Order)
	}
	if l.Convergence == level.Serial || !o.namesOnlyOperations(w) {
		return verdict.Violated
	}
	pasts := o.leastOrdering(w)
	o.bySource = o.bySource || m.name == "mutex"
	for i := range o.needed.members() {
		if o.bySource && !o.bindSources(i, w, pasts[i]&^behind(pasts, pasts[i]&o.updates[i])) {
			return verdict.Violated
		}
	}
	return o.search(func(i int) []set {
		if !o.needed.has(i) {
			return nil
		}
		return pasts[i : i+1]
	})
}

func (o *ordering) judgeOrder(order []int64) verdict.Validity {
	for _, index := range order {
		if i := o.place(index); i >= 0 {
			o.needed |= only(i)
		}
	}
	if bits.OnesCount64(uint64(o.needed)) != len(order) {
		return verdict.Violated
	}
	if o.extend(func() bool { return true }, func(i int) []set {
		if o.Ops[i].Index != order[len(o.sequence)] {
			return nil
		}
		return []set{o.placed}
	}) {
		return verdict.Holds
	}
	return verdict.Violated
}

// namesOnlyOperations also makes each operation that is named a needed one.
func (o *ordering) namesOnlyOperations(w *verdict.Witness) bool {
	var names []int64
	for _, edge := range w.Edges {
		names = append(names, edge[:]...)
	}
	for _, read := range w.ReadsFrom {
		names = append(append(names, read.Reader), read.Sources...)
	}
	for _, index := range names {
		if o.place(index) < 0 {
			return false
		}
		o.needed |= only(o.place(index))
	}
	return true
}

// leastOrdering closes the witness's edges and the required ones under
// transitivity. An operation on a cycle is in its own past, so it is never placed.
func (o *ordering) leastOrdering(w *verdict.Witness) []set {
	pasts := slices.Clone(o.required)
	for _, edge := range w.Edges {
		pasts[o.place(edge[1])] |= only(o.place(edge[0]))
	}
	for _, read := range w.ReadsFrom {
		for _, source := range read.Sources {
			pasts[o.place(read.Reader)] |= only(o.place(source))
		}
	}
	for via := range pasts {
		for i := range pasts {
			if pasts[i].has(via) {
				pasts[i] |= pasts[via]
			}
		}
	}
	return pasts
}

// bindSources leaves an operation only the sources that the witness claims for
// it. It fails if one is not a possible source, or is hidden.
func (o *ordering) bindSources(i int, w *verdict.Witness, unhidden set) bool {
	at := slices.IndexFunc(w.ReadsFrom, func(read verdict.ReadFrom) bool { return read.Reader == o.Ops[i].Index })
	if at < 0 || !IsReader(o.Ops[i]) {
		return at < 0 && !IsReader(o.Ops[i])
	}
	result := &o.results[i]
	var claimed []*history.Op
	for _, index := range w.ReadsFrom[at].Sources {
		if !slices.Contains(result.Sources, o.Op(index)) || !unhidden.has(o.place(index)) {
			return false
		}
		claimed = append(claimed, o.Op(index))
	}
	result.Sources = claimed
	return len(claimed) <= 1 || o.semantics.Resolve == verdict.Siblings
}
