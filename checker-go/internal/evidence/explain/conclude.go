package explain

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/evidence/explain/register/narrate"
	"sop.example/sop/checker-go/internal/evidence/explain/register/prove"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

const (
	// proofWork is the prover's budget for one core, in its steps.
	proofWork = 3_000_000
	// smallCut is the size up to which all of a cut's updates take part in its proof.
	smallCut = 64
)

// counterexample proves that the kept operations violate the level, or else says
// that a search found them to.
func (s *shrinker) counterexample() (*verdict.Counterexample, error) {
	shrunk := !s.exhausted()
	proof, err := s.prove()
	if err != nil {
		return nil, err
	}
	if proof == nil {
		listed := s.listed()
		if listed == nil || !shrunk {
			return s.unshrunk(), nil
		}
		return narrate.Account(s.Whole, s.level, searched(s.Part, withReaderLast(s.Part, listed))), nil
	}
	return s.certified(proof)
}

// certified has a proof checked, and only then tells it.
func (s *shrinker) certified(proof []verdict.Step) (_ *verdict.Counterexample, err error) {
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
	var counted []verdict.Step
	if len(core.Readers) > fewReaders && len(core.Readers) <= prove.MaxCounted {
		counted = prove.ByCounting(s.Part, s.level, core.Readers)
	}
	if counted != nil && len(counted[0].Group) > fewReaders {
		return counted, nil
	}
	budget := s.effort.Steps(proofWork)
	proof, model := prove.Violation(s.Part, s.level, core, budget)
	s.work -= int(budget.Used())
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
	case len(kept) > narrate.MaxOps:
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
