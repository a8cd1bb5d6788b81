package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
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
	// work is what is left to spend, in operations looked at. It is not time, so
	// that the same history gives the same counterexample.
	work int
}

const (
	baseWork      = 4_000_000
	undecidedWork = 100_000
)

func newShrinker(v Violation, effort limit.Effort) *shrinker {
	s := &shrinker{Violation: v, effort: effort, cut: v.Part, work: baseWork + 16*len(v.Part.Ops)}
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

// violates decides the level on a cut.
func (s *shrinker) violates(cut *problem.Problem) bool {
	if s.work -= len(cut.Ops); !slices.ContainsFunc(cut.Ops, func(op problem.Op) bool { return op.Reads() }) {
		return false
	}
	if !s.searching {
		return search.Refute(cut, s.level, s.effort).Valid == verdict.Violated
	}
	outcome := search.Decide(cut, s.level, s.effort)
	if !outcome.Decided() {
		s.work -= undecidedWork << s.effort.Round
	}
	return outcome.Valid == verdict.Violated
}

// keepOnly moves on to fewer operations of the cut, if they still fail.
func (s *shrinker) keepOnly(kept []problem.ID) bool {
	if len(kept) == len(s.kept) || s.exhausted() {
		return false
	}
	if s.relaxer == nil {
		s.relaxer = s.cut.NewRelaxer(s.level)
	}
	s.work -= len(s.cut.Ops) / 32
	cut, ids := s.relaxer.Relax(kept)
	if !s.violates(cut) {
		return false
	}
	s.cut, s.kept, s.relaxer = cut, placesOf(kept, ids), nil
	for i, id := range ids {
		ids[i] = s.ids[id]
	}
	s.ids = ids
	return true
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
	for size := (len(s.kept) + 1) / 2; size > 1; size = (min(size, len(s.kept)) + 1) / 2 {
		s.dropRuns(size)
	}
	if !s.searching && len(s.kept) > smallCut {
		s.dropRuns(1)
	}
	s.searching = true
	s.dropRuns(1)
}

// dropRuns tries to drop each run of so many kept operations, from the last to the first.
func (s *shrinker) dropRuns(size int) {
	for end := len(s.kept); end > 0 && !s.exhausted(); end -= size {
		s.keepOnly(slices.Concat(s.kept[:max(0, end-size)], s.kept[end:]))
	}
}
