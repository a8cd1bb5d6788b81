package explain

import (
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A shrinker keeps some operations of a register that violate a level, and tries
// fewer. Each trial has the possible sources of the kept readers too, as plain
// writes (problem.Relaxer), so none fails merely because a write was cut away.
type shrinker struct {
	Violation
	level  level.Level
	effort limit.Effort
	// cut is the latest trial that failed. kept names operations of it, and ids
	// has the ID in Part of each.
	cut       *problem.Problem
	kept, ids []problem.ID
	// whole makes trials from Part, and relaxer from cut, which is quicker.
	whole, relaxer *problem.Relaxer
	// searching lets trials search. Without it they are quick, and keep to cuts
	// that have a short proof.
	searching bool
	// work is what is left to spend, in steps of a search. It is not time, so
	// that the same history gives the same counterexample.
	work int
}

const (
	baseWork = 6_000_000
	// opWork is the set-up of a trial for each of its operations, in steps of a search.
	opWork = 8
)

func newShrinker(v Violation, effort limit.Effort) *shrinker {
	s := &shrinker{Violation: v, effort: effort, cut: v.Part, work: baseWork + 32*opWork*len(v.Part.Ops)}
	s.ids = make([]problem.ID, len(v.Part.Ops))
	for id := range s.ids {
		s.ids[id] = problem.ID(id)
	}
	s.kept = s.ids
	s.aimAt(v.Refuted)
	return s
}

// aimAt moves on to a level that the cut violates too.
func (s *shrinker) aimAt(l level.Level) {
	s.level, s.whole, s.relaxer = l, s.Part.NewRelaxer(l), nil
	if s.cut == s.Part {
		s.relaxer = s.whole
	}
}

// restart keeps operations of Part that are known to violate the level.
func (s *shrinker) restart(kept []problem.ID) {
	cut, ids := s.whole.Relax(kept)
	s.cut, s.ids, s.kept, s.relaxer = cut, ids, placesOf(kept, ids), nil
}

func placesOf(some, all []problem.ID) []problem.ID {
	places := make([]problem.ID, len(some))
	for i, id := range some {
		at, _ := slices.BinarySearch(all, id)
		places[i] = problem.ID(at)
	}
	return places
}

func (s *shrinker) exhausted() bool { return s.work < 0 || s.effort.Context.Err() != nil }

// decide tries to refute the level on a cut.
func (s *shrinker) decide(cut *problem.Problem) problem.Outcome {
	if !slices.ContainsFunc(cut.Ops, func(op problem.Op) bool { return op.Reads() }) {
		return problem.Undecided()
	}
	in, chosen := &strategy.Input{Problem: cut, Level: s.level, Effort: s.effort}, strategy.RefutesInOnePass
	if s.searching {
		chosen = quickestFor(cut, s.level)
	}
	outcome := search.Strategies.Run(in, chosen)
	s.work -= opWork*len(cut.Ops) + int(in.Steps())
	return outcome
}

// quickestFor returns the strategies that are worth a try on a cut. One whose many
// operations are mostly sources, and free of real time, is hard for a search through
// total orders, and easy for clause learning, which never looks at most of them.
func quickestFor(cut *problem.Problem, l level.Level) func(*strategy.Strategy) bool {
	const few = 16
	if len(cut.Ops) <= few || l.Requires(level.RealTime) || !cut.RepeatsValues() {
		return strategy.Every
	}
	return func(s *strategy.Strategy) bool {
		return strategy.RefutesInOnePass(s) || s.Name == search.ClauseLearning
	}
}

func (s *shrinker) violates(cut *problem.Problem) bool {
	return s.decide(cut).Valid == verdict.Violated
}

// keepOnly moves on to fewer operations of the cut, if they still fail.
func (s *shrinker) keepOnly(kept []problem.ID) bool {
	if len(kept) == len(s.kept) || s.exhausted() {
		return false
	}
	if s.relaxer == nil {
		s.relaxer = s.cut.NewRelaxer(s.level)
	}
	s.work -= len(s.cut.Ops) / 4
	cut, ids := s.relaxer.Relax(kept)
	outcome := s.decide(cut)
	if outcome.Valid != verdict.Violated {
		return false
	}
	s.cut, s.kept, s.relaxer = cut, placesOf(kept, ids), nil
	for i, id := range ids {
		ids[i] = s.ids[id]
	}
	if s.ids = ids; outcome.By == search.ClauseLearning {
		// Its suspects are all that its refutation used.
		s.keepOnly(s.smallerCore(outcome.Suspects))
	}
	return true
}

// smallerCore returns the suspects in order if they are fewer than the kept operations, and otherwise those.
func (s *shrinker) smallerCore(suspects []problem.ID) []problem.ID {
	if core := slices.Compact(slices.Sorted(slices.Values(suspects))); len(core) < len(s.kept) {
		return core
	}
	return s.kept
}

// isolate looks for a violation among the suspects, and then in ever wider windows around them.
func (s *shrinker) isolate() {
	centers := slices.Clone(s.Suspects)
	for _, id := range s.Suspects {
		if latest := s.whole.Overwriter(id); latest != problem.Initial {
			centers = append(centers, latest)
		}
	}
	widen := func(factor int) bool {
		for radius := 0; radius < 2*len(s.Part.Ops) && !s.exhausted(); radius = max(4, radius*factor) {
			if s.keepOnly(s.Part.Around(centers, radius)) {
				return true
			}
		}
		return false
	}
	if !widen(4) && !s.exhausted() && !s.violates(s.Part) {
		s.searching, s.effort.Round = true, s.Round
		widen(2)
	}
}

// shrink drops operations until none can go.
func (s *shrinker) shrink() {
	if !s.searching {
		s.dropEverShorterRuns()
		if s.searching = true; len(s.kept) <= mostReaders {
			s.dropRuns(1)
			return
		}
	}
	s.dropEverShorterRuns()
	s.dropRuns(1)
}

func (s *shrinker) dropEverShorterRuns() {
	for size := (len(s.kept) + 1) / 2; size > 1; size = (min(size, len(s.kept)) + 1) / 2 {
		s.dropRuns(size)
	}
}

// dropRuns tries to drop each run of so many kept operations, from the last to the first.
func (s *shrinker) dropRuns(size int) {
	for end := len(s.kept); end > 0 && !s.exhausted(); {
		start := max(0, end-size)
		first := s.ids[s.kept[start]]
		s.keepOnly(slices.Concat(s.kept[:start], s.kept[end:]))
		end = sort.Search(len(s.kept), func(i int) bool { return s.ids[s.kept[i]] >= first })
	}
}
