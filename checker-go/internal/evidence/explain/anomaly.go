package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// mainProof returns the proof that the anomaly is named after. Among candidates
// it is that of the last source to have begun in time, which is the likeliest.
func (f *finding) mainProof() argument {
	if f.proof != nil {
		return f.proof
	}
	return f.likeliest(f.culprit, f.candidates)
}

func (f *finding) likeliest(reader problem.ID, candidates []candidate) argument {
	main := candidates[0]
	for _, c := range candidates[1:] {
		if f.Ops[c.source].Start < f.Ops[reader].End && c.proof[0].because != verdict.Exhausted {
			main = c
		}
	}
	if only := main.proof[0]; only.because == verdict.NoSourceLeft {
		return f.likeliest(only.after, *only.cases)
	}
	return main.proof
}

func (a argument) uses(reasons ...verdict.Because) bool {
	return slices.ContainsFunc(a, func(s step) bool { return slices.Contains(reasons, s.because) })
}

// anomaly names a finding by the shape of its proof.
func (f *finding) anomaly(part *problem.Problem) verdict.Anomaly {
	proof := f.mainProof()
	switch last := proof[len(proof)-1]; {
	case f.failed != nil:
		return verdict.FailedValue
	case last.because == verdict.NoSource && f.proof != nil:
		return verdict.UnwrittenValue
	case last.because == verdict.SharedSource:
		return verdict.LostUpdate
	case last.because == verdict.ManyValues:
		return verdict.Divergence
	case proof.uses(verdict.FinalRead):
		return f.unsettled(part)
	case f.futureRead(proof) != nil:
		return verdict.FutureRead
	case last.because == verdict.Overwritten && !proof.uses(verdict.NotYetOverwritten):
		return f.overwrittenRead(proof)
	case last.because == verdict.Circular && !proof.uses(verdict.NotYetOverwritten):
		return f.disagreement(proof)
	default:
		return verdict.Cycle
	}
}

// unsettled tells replicas that disagree from replicas that agree on too little.
func (f *finding) unsettled(part *problem.Problem) verdict.Anomaly {
	culprit := f.Origin(&f.Ops[f.culprit])
	for id := range part.Ops {
		if other := part.Origin(&part.Ops[id]); part.Ops[id].Final && other.Key == culprit.Key && other.Read != culprit.Read {
			return verdict.Divergence
		}
	}
	return verdict.LostUpdate
}

// futureRead returns the step, if any, in which a reader ended before its source began.
func (f *finding) futureRead(proof argument) *step {
	for i, s := range proof {
		if s.because == verdict.ReadsFrom && s.before != problem.Initial && f.Ops[s.after].End < f.Ops[s.before].Start &&
			proof.uses(verdict.RealTime, verdict.AgainstRealTime, verdict.Circular) {
			return &proof[i]
		}
	}
	return nil
}

// overwrittenRead names a read of an overwritten value after what showed the
// reader the newer one.
func (f *finding) overwrittenRead(proof argument) verdict.Anomaly {
	last := proof[len(proof)-1]
	reader, newer := &f.Ops[last.after], &f.Ops[last.via]
	seeing := proof[max(0, slices.IndexFunc(proof, func(s step) bool { return s.before == last.via && s.because != verdict.Superseded })):]
	inSession := func(steps argument, from, to func(*problem.Op) bool) bool {
		return slices.ContainsFunc(steps, func(s step) bool {
			return s.because == verdict.Session && from(&f.Ops[s.before]) && to(&f.Ops[s.after]) && s.after != last.after
		})
	}
	onlyReads := func(op *problem.Op) bool { return !op.Updates() }
	switch {
	case seeing.uses(verdict.RealTime, verdict.Due):
		return verdict.StaleRead
	case slices.ContainsFunc(proof, func(s step) bool { return s.because == verdict.Superseded && f.Ops[s.via].Process != reader.Process }):
		return verdict.Divergence
	case newer.Process == reader.Process:
		return verdict.ReadYourWrites
	case inSession(proof, onlyReads, (*problem.Op).Updates):
		return verdict.WritesFollowReads
	case inSession(seeing, (*problem.Op).Updates, (*problem.Op).Updates):
		return verdict.MonotonicWrites
	default:
		return verdict.MonotonicReads
	}
}

// disagreement names a cycle after the readers that want updates in opposite orders.
func (f *finding) disagreement(proof argument) verdict.Anomaly {
	var processes []int32
	for _, s := range proof {
		if s.because == verdict.Superseded {
			processes = append(processes, f.Ops[s.via].Process)
		}
	}
	switch {
	case len(processes) < 2:
		return verdict.Cycle
	case len(slices.Compact(processes)) == 1:
		return verdict.MonotonicReads
	default:
		return verdict.Divergence
	}
}
