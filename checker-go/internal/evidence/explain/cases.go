package explain

import (
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

const (
	triedReaders = 4
	// proofsPerReader is how often the prover may run to rule out one reader's sources.
	proofsPerReader = 300
	// spelledOut is how many sources get a proof each, however alike.
	spelledOut = 4
	// nesting is how deep cases may stand within cases and still be read.
	nesting = 2
)

// candidatesOf returns the sources that offer what a reader returned.
func (f *finding) candidatesOf(reader problem.ID) (sources []problem.ID) {
	op := &f.Ops[reader]
	if f.Initials[op.Key].Serves(op.Wants) {
		sources = append(sources, problem.Initial)
	}
	return slices.DeleteFunc(append(sources, f.Providers(op.Wants)...), func(id problem.ID) bool { return id == reader })
}

// ambiguousReaders returns the acknowledged readers worth arguing by cases, last first.
func (f *finding) ambiguousReaders() (readers []problem.ID) {
	free := unread(f.Problem)
	for _, id := range slices.Backward(f.ByEnd()) {
		if f.Ops[id].Reads() && (free[id] || len(f.Ops) <= coreSize) && f.Siblings[id] == nil && len(f.candidatesOf(id)) > 1 {
			readers = append(readers, id)
		}
	}
	return readers
}

// findByCases picks the reader whose sources are best ruled out one by one.
func (f *finding) findByCases(suspect problem.ID) {
	readers := f.ambiguousReaders()
	if at := slices.Index(readers, suspect); at > 0 {
		readers[0], readers[at] = suspect, readers[0]
	}
	f.culprit, f.proof = suspect, exhausted(suspect)
	bestShare := -1.0
	for depth := 0; depth <= nesting; depth++ {
		for _, reader := range readers[:min(len(readers), triedReaders)] {
			f.proofsLeft = proofsPerReader
			candidates, share := f.ruleOut(reader, nil, depth)
			if share > bestShare {
				f.culprit, f.proof, f.candidates, bestShare = reader, nil, candidates, share
			}
			if share == 1 {
				return
			}
		}
		if len(f.Ops) > coreSize/2 {
			return
		}
	}
}

// ruleOut argues against each source of a reader, and returns the share for
// which it has more to say than that the search failed.
func (f *finding) ruleOut(reader problem.ID, assumed map[problem.ID]problem.ID, depth int) (candidates []candidate, share float64) {
	sources, proven := f.candidatesOf(reader), 0
	for _, source := range slices.Backward(sources) {
		supposed := map[problem.ID]problem.ID{reader: source}
		maps.Copy(supposed, assumed)
		proof := f.refute(supposed, depth)
		if proof == nil {
			proof = exhausted(reader)
		} else {
			proven++
		}
		sameShape := slices.IndexFunc(candidates, func(other candidate) bool {
			return slices.EqualFunc(proof, other.proof, func(a, b step) bool { return a.because == b.because })
		})
		if sameShape >= 0 && source != problem.Initial && len(sources) > spelledOut {
			candidates[sameShape].alike = append(candidates[sameShape].alike, f.Index(source))
		} else {
			candidates = append(candidates, candidate{source: source, proof: proof})
		}
	}
	slices.Reverse(candidates)
	for _, c := range candidates {
		slices.Reverse(c.alike)
	}
	return candidates, float64(proven) / float64(len(sources))
}

// refute shows that readers cannot have these sources, directly or because
// another reader is then left with none.
func (f *finding) refute(assumed map[problem.ID]problem.ID, depth int) argument {
	if f.proofsLeft--; f.proofsLeft < 0 {
		return nil
	}
	if proof := f.proveAssuming(assumed); proof != nil || depth == 0 {
		return proof
	}
	readers := f.ambiguousReaders()
	// An indeterminate CAS needs a source too, once it is taken to be one.
	for _, source := range slices.Sorted(maps.Values(assumed)) {
		if source != problem.Initial && f.Ops[source].Optional() && f.Ops[source].Reads() && f.Siblings[source] == nil {
			readers = append(readers, source)
		}
	}
	for shallower := range depth {
		for _, reader := range readers {
			if _, taken := assumed[reader]; taken {
				continue
			}
			if len(f.candidatesOf(reader)) == 0 {
				return argument{}.then(verdict.NoSource, problem.Initial, reader, problem.Initial)
			}
			if cases, share := f.ruleOut(reader, assumed, shallower); share == 1 {
				return argument{{verdict.NoSourceLeft, problem.Initial, reader, problem.Initial, &cases}}
			}
		}
	}
	return nil
}
