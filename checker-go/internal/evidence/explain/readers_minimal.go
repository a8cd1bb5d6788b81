package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/evidence/explain/infer"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// minimize moves on to a proof with fewer readers while there is one.
func (p *readerPicker) minimize(proof []verdict.Step) *verdict.Counterexample {
	if proof == nil {
		return nil
	}
	readers := p.readersOf(proof)
	rest, minimal := p.spareRead(readers)
	if rest != nil {
		// On the relaxed problem the dropped reader cannot come back as a link between others.
		shorter := infer.NewProver(p.effort.Context, p.relaxed(rest), p.Level).ByCases(rest, attemptWork)
		if shorter = infer.Settle(demand.NewOrder(p.Part, p.Level), shorter); shorter != nil && p.reads(shorter) < p.reads(proof) {
			return p.minimize(shorter)
		}
	}
	return &verdict.Counterexample{Proof: proof, Minimal: minimal}
}

// readersOf returns the acknowledged readers that a proof names.
func (p *readerPicker) readersOf(proof []verdict.Step) []problem.ID {
	return slices.DeleteFunc(p.named(proof), func(id problem.ID) bool { return !p.Part.Ops[id].Reads() || p.Part.Ops[id].Optional() })
}

// reads counts those of them that have no effect.
func (p *readerPicker) reads(proof []verdict.Step) int {
	return len(slices.DeleteFunc(p.readersOf(proof), func(id problem.ID) bool { return p.Part.Ops[id].Updates() }))
}

// spareRead returns the readers less one read, if the engines find that the rest
// still conflict. Otherwise it reports whether they showed that each read is needed.
func (p *readerPicker) spareRead(readers []problem.ID) (rest []problem.ID, minimal bool) {
	for at, reader := range slices.Backward(readers) {
		if p.Part.Ops[reader].Updates() || len(readers) == 1 {
			continue
		}
		// A step function's updates keep their results, so the engines would answer for those.
		if p.Part.Type.SerialOnly {
			return nil, false
		}
		switch rest = slices.Delete(slices.Clone(readers), at, at+1); p.decide(rest, len(p.Part.Ops) <= searchedPart) {
		case verdict.Violated:
			return rest, false
		case verdict.Unknown:
			return nil, false
		default:
		}
	}
	return nil, true
}

// MisstatesMinimal reports whether a search shows the Minimal of a counterexample to
// be wrong, on a type that does not overwrite. It may be false wherever that is hard to show.
func MisstatesMinimal(whole *problem.Problem, l level.Level, c *verdict.Counterexample, effort limit.Effort) bool {
	if c.Unshrunk || c.Proof[0].Because == verdict.NoOrder {
		return c.Minimal
	}
	if !c.Minimal && (!c.Certified || len(whole.Ops) > infer.MaxReaders) {
		return false
	}
	p := newReaderPicker(Violation{Level: l, Part: whole}, effort)
	readers := p.readersOf(c.Proof)
	if !c.Certified {
		readers = slices.DeleteFunc(slices.Clone(p.readers), func(id problem.ID) bool {
			return !slices.ContainsFunc(c.Ops, func(op verdict.Op) bool { return op.Index == whole.Index(id) })
		})
	}
	rest, minimal := p.spareRead(readers)
	return c.Minimal && rest != nil || !c.Minimal && minimal
}
