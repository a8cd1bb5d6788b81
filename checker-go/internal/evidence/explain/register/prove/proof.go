package prove

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A proof leads from a state's suppositions to a contradiction.
type proof struct {
	steps []step
	// uses has a bit for each open supposition that it rests on.
	uses uint64
	// size counts the steps of all its cases, and cost ranks it among other proofs.
	size, cost int
}

// A step is a verdict.Step in terms of IDs, and a candidate a verdict.Candidate.
type step struct {
	because            verdict.Because
	before, after, via problem.ID
	cases              []candidate
}

type candidate struct {
	source problem.ID
	// members has the source and those alike, in order.
	members []problem.ID
	proof
}

func (s step) same(other step) bool {
	return s.because == other.because && s.before == other.before && s.after == other.after && s.via == other.via
}

func (s step) names(id problem.ID) bool { return s.before == id || s.after == id || s.via == id }

// reading returns the source and the readers whose results the step speaks of.
func (s step) reading() (source problem.ID, readers []problem.ID) {
	switch s.because {
	case verdict.ReadsFrom, verdict.Overwritten:
		return s.before, []problem.ID{s.after}
	case verdict.Superseded:
		return s.after, []problem.ID{s.via}
	case verdict.NotYetOverwritten:
		return s.via, []problem.ID{s.before}
	case verdict.SharedSource:
		return s.via, []problem.ID{s.before, s.after}
	case verdict.NoSource, verdict.NoSourceLeft, verdict.NoOverwriterLeft, verdict.ManyValues:
		return problem.Initial, []problem.ID{s.after}
	default:
		return problem.Initial, nil
	}
}

// flattened turns each split in which only one source is seriously in question
// into a step that names it, so that the proof goes on and does not nest.
func flattened(steps []step) []step {
	last := steps[len(steps)-1]
	last.cases = slices.Clone(last.cases)
	var serious []int
	for i := range last.cases {
		c := &last.cases[i]
		if c.steps = flattened(c.steps); !c.concernsOnly(last.after) {
			serious = append(serious, i)
		}
	}
	flat := slices.Clone(steps[:len(steps)-1])
	if last.because != verdict.NoSourceLeft || len(serious) != 1 || len(last.cases) == 1 || len(last.cases[serious[0]].members) > 1 {
		return append(flat, last)
	}
	left := last.cases[serious[0]]
	flat = append(flat, step{verdict.ReadsFrom, left.source, last.after, problem.Initial, slices.Delete(last.cases, serious[0], serious[0]+1)})
	for _, s := range left.steps {
		if len(s.cases) > 0 || !slices.ContainsFunc(flat, s.same) {
			flat = append(flat, s)
		}
	}
	return flat
}

// concernsOnly reports whether a proof speaks of no other reader's result.
func (p *proof) concernsOnly(reader problem.ID) bool {
	return !slices.ContainsFunc(p.steps, func(s step) bool {
		_, readers := s.reading()
		return len(s.cases) > 0 || slices.ContainsFunc(readers, func(id problem.ID) bool { return id != reader })
	})
}

func (p *prover) export(steps []step) []verdict.Step {
	exported := make([]verdict.Step, len(steps))
	for i, s := range steps {
		exported[i] = verdict.Step{Because: s.because, Before: p.Index(s.before), After: p.Index(s.after), Via: p.Index(s.via)}
		for _, c := range s.cases {
			var alike []int64
			for _, id := range c.members {
				if id != c.source {
					alike = append(alike, p.Index(id))
				}
			}
			exported[i].Cases = append(exported[i].Cases, verdict.Candidate{Source: p.Index(c.source), Alike: alike, Proof: p.export(c.steps)})
		}
	}
	return exported
}
