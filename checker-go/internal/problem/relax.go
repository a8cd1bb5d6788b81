package problem

import (
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Relaxer cuts a few operations of a register out of a problem, with every
// update that their readers could depend on. Those updates lose their own
// results, so they bring no more with them. An ordering of the whole problem
// restricts to one of the cut, so a cut that violates the level shows that the
// whole does.
type Relaxer struct {
	*Problem
	cutter *Cutter
	// hiding says that a reader also depends on the updates that can hide another from it.
	hiding bool
	// overwriters is set when real time rules out sources.
	overwriters []ID
}

// NewRelaxer returns a Relaxer for a level. It is for one goroutine.
func (p *Problem) NewRelaxer(l level.Level) *Relaxer {
	r := &Relaxer{Problem: p, cutter: p.NewCutter()}
	r.hiding = l.Convergence == level.Convergent && p.Semantics.Resolve != verdict.LastWriterWins
	if l.Requires(level.RealTime) && !r.hiding {
		r.overwriters = p.Overwriters()
	}
	return r
}

// Relax returns the cut around some operations, which must be in order, and the
// ID that each of its operations has in the whole.
func (r *Relaxer) Relax(kept []ID) (cut *Problem, ids []ID) {
	ids = r.withSources(kept)
	return r.cutter.cutExplaining(ids, kept), ids
}

// Overwriter returns the update by which real time rules out an operation's
// earlier sources, or Initial if it rules out none.
func (r *Relaxer) Overwriter(id ID) ID {
	if r.overwriters == nil {
		return Initial
	}
	return r.overwriters[id]
}

// CutExplaining is Cut with only the results of some readers, which must be in order.
func (p *Problem) CutExplaining(ids, readers []ID) *Problem {
	return p.NewCutter().cutExplaining(ids, readers)
}

func (c *Cutter) cutExplaining(ids, readers []ID) *Problem {
	cut := c.Part(ids)
	for i, id := range ids {
		for len(readers) > 0 && readers[0] < id {
			readers = readers[1:]
		}
		if len(readers) == 0 || readers[0] != id {
			cut.Ops[i].Wants = NoSymbol
			delete(cut.Siblings, ID(i))
		}
	}
	if len(cut.Siblings) == 0 {
		cut.Siblings = nil
	}
	cut.markDue()
	return cut
}

func (r *Relaxer) withSources(kept []ID) []ID {
	// An indeterminate CAS never ends, but it is of use only until the last
	// acknowledged reader does.
	horizon := int32(0)
	for _, id := range kept {
		if op := &r.Ops[id]; op.Reads() && !op.Optional() {
			horizon = max(horizon, op.End)
		}
	}
	member, taken := make([]bool, len(r.Ops)), make([]bool, r.Symbols)
	for _, reader := range kept {
		member[reader] = true
		for _, symbol := range r.Wanted(reader) {
			if taken[symbol] {
				continue
			}
			sources := r.Providers(symbol)
			if taken[symbol] = r.overwriters == nil; r.hiding {
				sources = r.Harmless(reader)
			}
			for _, id := range sources {
				if r.overwriters != nil && r.Ops[id].Start > min(r.Ops[reader].End, horizon) {
					break
				}
				member[id] = member[id] || r.overwriters == nil || r.Survives(id, r.overwriters[reader])
			}
		}
	}
	var ids []ID
	for id, is := range member {
		if is {
			ids = append(ids, ID(id))
		}
	}
	return ids
}
