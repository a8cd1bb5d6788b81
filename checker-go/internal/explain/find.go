package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

const (
	// coreSize is how many operations the prover is given. It takes cubic time.
	coreSize = 40
	// provenCandidates is how many sources of one reader it is run for.
	provenCandidates = 400
	triedReaders     = 4
)

// find looks for the simplest account of a cut that violates the level.
func find(cut *model.Model, l level.Level, suspect model.ID) *finding {
	f := &finding{Model: cut, level: l}
	if f.findPlain() || f.findByProof() || f.findDivergence() {
		return f
	}
	f.findByCases(suspect)
	return f
}

// findPlain finds a reader that is wrong whatever the others did.
func (f *finding) findPlain() bool {
	sources := f.SourcesUnder(level.Level{})
	for id := range model.ID(len(f.Ops)) {
		because := verdict.NoSource
		switch {
		case !sources.Needed[id]:
			continue
		case sources.Of[id] == model.Impossible:
		case f.Siblings[id] != nil && f.level.Convergence == level.Serial:
			because = verdict.ManyValues
		default:
			continue
		}
		f.culprit, f.proof = id, []step{{because, model.Initial, id, model.Initial}}
		return true
	}
	return false
}

func (f *finding) findByProof() bool {
	if f.proof = f.proveAssuming(nil); f.proof == nil {
		return false
	}
	last := f.proof[len(f.proof)-1]
	if f.culprit = last.after; last.because == verdict.Circular || !f.Ops[f.culprit].Reads() {
		f.culprit = model.Initial
		for _, s := range f.proof {
			switch s.because {
			case verdict.ReadsFrom:
				f.culprit = max(f.culprit, s.after)
			case verdict.Superseded:
				f.culprit = max(f.culprit, s.via)
			case verdict.NotYetOverwritten:
				f.culprit = max(f.culprit, s.before)
			default:
			}
		}
	}
	return true
}

// proveAssuming runs the prover with some readers' sources taken as given.
func (f *finding) proveAssuming(assumed map[model.ID]model.ID) argument {
	sourcesOf := func(reader model.ID) (sources []model.ID) {
		if source, ok := assumed[reader]; ok {
			return []model.ID{source}
		}
		for _, symbol := range f.Wanted(reader) {
			if source := f.OnlySource(reader, symbol); source >= model.Initial {
				sources = append(sources, source)
			}
		}
		return sources
	}
	// A large cut is mostly sources, of sources, of the few operations that conflict.
	var core []model.ID
	add := func(id model.ID) {
		if id != model.Initial && len(core) < coreSize && !slices.Contains(core, id) {
			core = append(core, id)
		}
	}
	free := unread(f.Model)
	for id := range model.ID(len(f.Ops)) {
		if _, ok := assumed[id]; ok {
			add(id)
		}
	}
	for _, id := range slices.Backward(f.ByEnd()) {
		if free[id] || len(f.Ops) <= coreSize {
			add(id)
		}
	}
	for i := 0; i < len(core); i++ {
		for _, source := range sourcesOf(core[i]) {
			add(source)
		}
	}
	slices.Sort(core)
	return prove(f.Model, f.level, core, sourcesOf)
}

// findDivergence handles two final reads that differ, whichever updates they read.
func (f *finding) findDivergence() bool {
	if f.level.Convergence == level.NonConvergent {
		return false
	}
	pair := f.DivergentReads()
	if pair == nil {
		return false
	}
	first, second := f.candidatesOf(pair[0]), f.candidatesOf(pair[1])
	last := len(second) - 1
	proof := f.proveAssuming(map[model.ID]model.ID{pair[0]: first[len(first)-1], pair[1]: second[last]})
	if proof == nil {
		return false
	}
	f.culprit, f.candidates = pair[1], []candidate{{source: second[last], proof: proof}}
	for _, id := range second[:last] {
		f.candidates[0].alike = append(f.candidates[0].alike, f.Index(id))
	}
	return true
}

// candidatesOf returns the sources that offer what a reader returned.
func (f *finding) candidatesOf(reader model.ID) (sources []model.ID) {
	op := &f.Ops[reader]
	if f.Initials[op.Key].Serves(op.Wants) {
		sources = append(sources, model.Initial)
	}
	return slices.DeleteFunc(append(sources, f.Providers(op.Wants)...), func(id model.ID) bool { return id == reader })
}

// findByCases picks the reader whose sources are best ruled out one by one.
func (f *finding) findByCases(suspect model.ID) {
	readers := []model.ID{suspect}
	free := unread(f.Model)
	for _, id := range slices.Backward(f.ByEnd()) {
		if id != suspect && f.Ops[id].Reads() && (free[id] || len(f.Ops) <= coreSize) {
			readers = append(readers, id)
		}
	}
	readers = slices.DeleteFunc(readers, func(id model.ID) bool { return f.Siblings[id] != nil || len(f.candidatesOf(id)) < 2 })
	f.culprit, f.proof = suspect, []step{exhausted(suspect)}
	bestShare := -1.0
	for _, reader := range readers[:min(len(readers), triedReaders)] {
		candidates, share := f.ruleOut(reader)
		if share > bestShare {
			f.culprit, f.proof, f.candidates, bestShare = reader, nil, candidates, share
		}
		if share == 1 {
			return
		}
	}
}

// ruleOut argues against each source of a reader, and returns the share for
// which it has more to say than that the search failed.
func (f *finding) ruleOut(reader model.ID) (candidates []candidate, share float64) {
	const spelledOut = 4
	sources, proven := f.candidatesOf(reader), 0
	for i, source := range slices.Backward(sources) {
		var proof argument
		if len(sources)-i <= provenCandidates {
			proof = f.proveAssuming(map[model.ID]model.ID{reader: source})
		}
		if proof == nil {
			proof = argument{exhausted(reader)}
		} else {
			proven++
		}
		sameShape := slices.IndexFunc(candidates, func(other candidate) bool {
			return slices.EqualFunc(proof, other.proof, func(a, b step) bool { return a.because == b.because })
		})
		if sameShape >= 0 && source != model.Initial && len(sources) > spelledOut {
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
