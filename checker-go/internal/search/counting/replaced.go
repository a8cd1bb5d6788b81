// Package counting refutes a level by the pigeonhole principle: readers of one
// value that cannot share a source outnumber the updates that wrote it. Search
// and clause learning take exponential time to see that.
package counting

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
)

// Replacements is for a total order. There the CAS operations that replace a
// value each need an update of their own that brought it in. So a mutex cannot
// be acquired twice more than it is released.
func Replacements(in *strategy.Input) problem.Outcome {
	replaces := func(op *problem.Op) bool { return op.Reads() && op.Updates() && !op.Optional() && !op.Serves(op.Wants) }
	surplus := make([]int32, in.Symbols)
	supply := func(offer problem.Offer, unless problem.Symbol) {
		for _, symbol := range [...]problem.Symbol{offer.Value, offer.Tagged} {
			if symbol != unless {
				surplus[symbol]++
			}
		}
	}
	for _, initial := range in.Initials {
		supply(initial, problem.NoSymbol)
	}
	for id := range in.Ops {
		op := &in.Ops[id]
		if supply(op.Offer, op.Wants); replaces(op) {
			surplus[op.Wants]--
		}
	}
	for symbol := range problem.Symbol(in.Symbols) {
		if surplus[symbol] >= 0 {
			continue
		}
		var suspects []problem.ID
		for id := range in.Ops {
			if op := &in.Ops[id]; op.Wants == symbol && replaces(op) {
				suspects = append(suspects, problem.ID(id))
			}
		}
		return problem.Violated(suspects...)
	}
	return problem.Undecided()
}
