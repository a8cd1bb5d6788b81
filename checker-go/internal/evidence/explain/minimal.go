package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Listed returns the IDs of a counterexample's operations, in order. A failed update has none.
func Listed(p *problem.Problem, c *verdict.Counterexample) (ids []problem.ID) {
	names := p.Names()
	for _, op := range c.Ops {
		if op.Type == "fail" {
			continue
		}
		if id, known := names.ID(op.Index); known && id != problem.Initial {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// SpareRead looks for a read that a counterexample on registers can do without,
// and returns the other operations. Failing that, it reports whether there is none.
func SpareRead(r *problem.Relaxer, l level.Level, c *verdict.Counterexample, effort limit.Effort) (rest []problem.ID, minimal bool) {
	ids := Listed(r.Problem, c)
	for at, id := range slices.Backward(ids) {
		if r.Ops[id].Updates() {
			continue
		}
		rest = slices.Concat(ids[:at], ids[at+1:])
		if !slices.ContainsFunc(rest, func(id problem.ID) bool { return r.Ops[id].Reads() }) {
			continue
		}
		cut, _ := r.Relax(rest)
		switch search.DecideWith(cut, l, effort, quickestFor(cut, l)).Valid {
		case verdict.Violated:
			return rest, false
		case verdict.Unknown:
			return nil, false
		default:
		}
	}
	return nil, true
}
