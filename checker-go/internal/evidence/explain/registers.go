package explain

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/evidence/explain/register/narrate"
	"sop.example/sop/checker-go/internal/evidence/explain/register/prove"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

const (
	// proofWork is the prover's budget for one core, in its steps.
	proofWork = 20_000_000
	// smallCut is the size up to which all of a cut's updates take part in its proof.
	smallCut = 64
)

// registerCounterexample explains a violation on a type that overwrites.
func registerCounterexample(v Violation, effort limit.Effort) (*verdict.Counterexample, error) {
	s := newShrinker(v, effort)
	s.isolate()
	if s.level.Name != v.Level.Name {
		s.shrink()
		s.aimAt(v.Level)
	}
	var best *verdict.Counterexample
	for {
		s.shrink()
		c, err := s.counterexample()
		switch {
		case effort.Context.Err() != nil:
			return s.unshrunk(), nil
		case err != nil:
			return nil, err
		case best != nil && best.Certified && !c.Certified:
			return best, nil
		case c.Unshrunk:
			return c, nil
		}
		// A proof may bring in updates with which fewer reads would do.
		var fewer []problem.ID
		best = c
		if fewer, c.Minimal = SpareRead(s.whole, s.level, c, effort); effort.Context.Err() != nil {
			return s.unshrunk(), nil
		} else if fewer == nil {
			return c, nil
		}
		s.restart(fewer)
	}
}

// counterexample proves that the kept operations violate the level, or else says
// that a search found them to.
func (s *shrinker) counterexample() (*verdict.Counterexample, error) {
	proof, err := s.prove()
	if err != nil {
		return nil, err
	}
	if proof == nil {
		listed := s.listed()
		if listed == nil {
			return s.unshrunk(), nil
		}
		return narrate.Account(s.Whole, s.level, searched(s.Part, withReaderLast(s.Part, listed))), nil
	}
	c := &verdict.Counterexample{Proof: proof}
	if c.Certified, err = s.replay(s.effort.Context, c); err != nil {
		return nil, err
	}
	return narrate.Account(s.Whole, s.level, c), nil
}

func (s *shrinker) prove() ([]verdict.Step, error) {
	// Cases take time exponential in the readers that a count needs, but are plainer if they are few.
	const fewReaders = 2
	core := s.core()
	counted := prove.ByCounting(s.Part, s.level, core.Readers)
	if counted != nil && len(counted[0].Group) > fewReaders {
		return counted, nil
	}
	proof, model := prove.Violation(s.Part, s.level, core, s.effort.Steps(proofWork))
	switch {
	case proof != nil:
		return proof, nil
	case model != nil && core.Spare == nil && s.accepts(model, core.Readers):
		return nil, fmt.Errorf("%w: a search found %s violated, but the operations that it blames have an ordering that the certifier accepts",
			limit.ErrInternal, s.level.Name)
	default:
		return counted, nil
	}
}

// core returns the kept operations as the prover takes them.
func (s *shrinker) core() (core prove.Core) {
	rules := s.level.Rules()
	for at, id := range s.ids {
		op := &s.cut.Ops[at]
		if _, kept := slices.BinarySearch(s.kept, problem.ID(at)); kept || len(s.ids) <= smallCut {
			core.Ops = append(core.Ops, id)
		} else if !op.Optional() {
			core.Spare = append(core.Spare, id)
		}
		if op.Reads() {
			core.Readers = append(core.Readers, id)
		}
	}
	// The cut lacks the sources that real time rules out, and the updates that show why.
	for i := 0; i < len(core.Readers) && len(core.Ops) <= prove.MaxOps && s.level.Requires(level.RealTime); i++ {
		if latest := s.Part.LatestUpdateBefore(rules, core.Readers[i]); latest != problem.Initial {
			core.Ops = append(core.Ops, latest)
		}
	}
	slices.Sort(core.Ops)
	core.Ops = slices.Compact(core.Ops)
	return core
}

// accepts reports whether the certifier accepts an ordering that explains these readers.
func (s *shrinker) accepts(model *prove.Model, readers []problem.ID) bool {
	cut := s.Part.CutExplaining(model.Ops, readers)
	return certify.Check(s.effort.Context, cut, s.level, model.Ordering) == nil
}

// listed returns the operations to show where there is no proof. With the
// possible sources of their readers they violate the level. It returns nil if a
// limit kept them from being few.
func (s *shrinker) listed() []problem.ID {
	kept := make([]problem.ID, len(s.kept))
	for i, at := range s.kept {
		kept[i] = s.ids[at]
	}
	switch {
	case s.exhausted() || len(kept) > narrate.MaxOps:
		return nil
	case len(s.ids) <= smallCut:
		return s.ids
	}
	if cut, _ := s.whole.Relax(kept); s.violates(cut) {
		return kept
	}
	if len(s.ids) > narrate.MaxOps {
		return nil
	}
	return s.ids
}

// withReaderLast moves the likeliest culprit to the end: the last acknowledged reader.
func withReaderLast(p *problem.Problem, ids []problem.ID) []problem.ID {
	for at, id := range slices.Backward(ids) {
		if op := &p.Ops[id]; op.Reads() && !op.Optional() {
			return append(slices.Concat(ids[:at], ids[at+1:]), id)
		}
	}
	return ids
}

// unshrunk shows the kept operations if they are few, and otherwise the suspects.
func (s *shrinker) unshrunk() *verdict.Counterexample {
	if len(s.kept) > mostSuspects {
		return registerUnshrunk(s.Part, s.Level, s.Suspects)
	}
	return registerUnshrunk(s.cut, s.Level, s.kept)
}

// mostSuspects is how many operations an unshrunk counterexample lists.
const mostSuspects = 16

func registerUnshrunk(p *problem.Problem, l level.Level, suspects []problem.ID) *verdict.Counterexample {
	if suspects = suspects[max(0, len(suspects)-mostSuspects):]; len(suspects) == 0 {
		suspects = []problem.ID{problem.ID(len(p.Ops) - 1)}
	}
	c := searched(p, withReaderLast(p, slices.Sorted(slices.Values(suspects))))
	c.Unshrunk = true
	return narrate.Account(p, l, c)
}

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
		switch search.Decide(cut, l, effort).Valid {
		case verdict.Violated:
			return rest, false
		case verdict.Unknown:
			return nil, false
		default:
		}
	}
	return nil, true
}
