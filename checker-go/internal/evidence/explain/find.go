package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// coreSize is how many operations the prover is given. It takes cubic time.
const coreSize = 40

// find looks for the simplest account of a cut that violates the level.
func find(cut *problem.Problem, l level.Level, suspect problem.ID) *finding {
	f := &finding{Problem: cut, level: l}
	if f.findPlain() || f.findByProof() || f.findDivergence() {
		return f
	}
	f.findByCases(suspect)
	return f
}

// findPlain finds a reader that is wrong whatever the others did.
func (f *finding) findPlain() bool {
	sources := f.SourcesUnder(level.Level{})
	for id := range problem.ID(len(f.Ops)) {
		because := verdict.NoSource
		switch {
		case !sources.Needed[id]:
			continue
		case sources.Of[id] == problem.Impossible:
		case f.Siblings[id] != nil && f.level.Convergence == level.Serial:
			because = verdict.ManyValues
		default:
			continue
		}
		f.culprit, f.proof = id, argument{}.then(because, problem.Initial, id, problem.Initial)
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
		f.culprit = problem.Initial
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
func (f *finding) proveAssuming(assumed map[problem.ID]problem.ID) argument {
	sourcesOf := func(reader problem.ID) (sources []problem.ID) {
		if source, ok := assumed[reader]; ok {
			return []problem.ID{source}
		}
		for _, symbol := range f.Wanted(reader) {
			if source := f.OnlySource(reader, symbol); source >= problem.Initial {
				sources = append(sources, source)
			}
		}
		return sources
	}
	// A large cut is mostly sources, of sources, of the few operations that conflict.
	var core []problem.ID
	add := func(id problem.ID) {
		if id != problem.Initial && len(core) < coreSize && !slices.Contains(core, id) {
			core = append(core, id)
		}
	}
	free := unread(f.Problem)
	for id := range problem.ID(len(f.Ops)) {
		if _, ok := assumed[id]; ok {
			add(id)
		}
	}
	for _, id := range slices.Backward(f.ByEnd()) {
		if free[id] || len(f.Ops) <= coreSize {
			add(id)
		}
	}
	for next := 0; next < len(core); next++ { //nolint:intrange // core grows
		for _, source := range sourcesOf(core[next]) {
			add(source)
		}
	}
	slices.Sort(core)
	return prove(f.Problem, f.level, core, sourcesOf)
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
	proof := f.proveAssuming(map[problem.ID]problem.ID{pair[0]: first[len(first)-1], pair[1]: second[last]})
	if proof == nil {
		return false
	}
	f.culprit, f.candidates = pair[1], []candidate{{source: second[last], proof: proof}}
	for _, id := range second[:last] {
		f.candidates[0].alike = append(f.candidates[0].alike, f.Index(id))
	}
	return true
}
