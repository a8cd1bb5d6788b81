package explain

import (
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A shrinker holds a cut of the history that violates a level, and tries smaller
// ones. Each cut holds its readers' possible sources (problem.Closer), so none
// fails merely because a write was cut away.
type shrinker struct {
	Violation
	level  level.Level
	effort limit.Effort
	cut    *problem.Problem
	closer *problem.Closer
	// searching lets trials search. Without it they are quick, and keep to cuts
	// that have a short proof.
	searching bool
	// work is what is left to spend, in operations looked at. It is not time, so
	// that the same history gives the same counterexample.
	work int
	// doubtful says that some trial was undecided or not made.
	doubtful bool
}

const (
	baseWork      = 1_500_000
	undecidedWork = 100_000
)

func newShrinker(v Violation, effort limit.Effort) *shrinker {
	s := &shrinker{Violation: v, level: v.Refuted, effort: effort, work: baseWork + 16*len(v.Part.Ops)}
	s.adopt(v.Part)
	return s
}

func (s *shrinker) adopt(cut *problem.Problem) { s.cut, s.closer = cut, nil }

func (s *shrinker) exhausted() bool { return s.work < 0 || s.effort.Context.Err() != nil }

// violates decides the level on a cut.
func (s *shrinker) violates(cut *problem.Problem) bool {
	s.work -= len(cut.Ops)
	if !s.searching {
		return search.Refute(cut, s.level, s.effort).Valid == verdict.Violated
	}
	outcome := search.Decide(cut, s.level, s.effort)
	if !outcome.Decided() {
		s.work, s.doubtful = s.work-undecidedWork<<s.effort.Round, true
	}
	return outcome.Valid == verdict.Violated
}

// keepOnly moves on to the closure of the roots, if that is smaller and still fails.
func (s *shrinker) keepOnly(roots []problem.ID) bool {
	if s.exhausted() {
		s.doubtful = true
		return false
	}
	if s.closer == nil {
		s.closer = s.cut.NewCloser(s.level)
	}
	ids := s.closer.Close(roots)
	if s.work -= len(ids) / 8; len(ids) == len(s.cut.Ops) {
		return false
	}
	smaller := s.cut.Cut(ids)
	if !s.violates(smaller) {
		return false
	}
	s.adopt(smaller)
	return true
}

// isolate looks for a violation in ever wider windows around the suspects.
func (s *shrinker) isolate() bool {
	centers := slices.Clone(s.Suspects)
	if s.level.Requires(level.RealTime) {
		overwriters := s.Part.Overwriters()
		for _, id := range s.Suspects {
			if overwriters[id] != problem.Initial {
				centers = append(centers, overwriters[id])
			}
		}
	}
	for radius := 4; radius < 2*len(s.Part.Ops); radius *= 4 {
		if s.keepOnly(s.Part.Around(centers, radius)) {
			return true
		}
	}
	if !s.violates(s.Part) {
		s.searching, s.effort.Round = true, s.Round
		for radius := 4; radius < 2*len(s.Part.Ops); radius *= 2 {
			if s.keepOnly(s.Part.Around(centers, radius)) {
				return true
			}
		}
	}
	return false
}

// shrink drops operations until none can go, and reports whether it is sure of that.
func (s *shrinker) shrink() bool {
	s.closer = nil
	// Writes bring no sources with them, so they make the smaller counterexample.
	s.keepOnly(s.where(func(id problem.ID) bool { return !s.cut.Ops[id].Reads() || s.suspected(id) }))
	for size := len(s.cut.Ops) / 2; size > 1; size = (size + 1) / 2 {
		s.dropRuns(size)
	}
	for !s.searching && s.dropRuns(1) {
		continue
	}
	s.searching = true
	for s.doubtful = false; s.dropRuns(1); {
		s.doubtful = false
	}
	return !s.doubtful
}

// dropRuns tries to drop each run of so many operations, from the last to the first.
func (s *shrinker) dropRuns(size int) (dropped bool) {
	const fewRuns = 32
	free := unread(s.cut)
	for end := len(s.cut.Ops); end > 0; {
		start := max(0, end-size)
		// A source would only come back with the closure.
		if len(s.cut.Ops) > fewRuns*size && !slices.Contains(free[start:end], true) {
			end = start
			continue
		}
		first := s.cut.Ops[start].Root
		if s.keepOnly(s.where(func(id problem.ID) bool { return int(id) < start || int(id) >= end })) {
			dropped, free = true, unread(s.cut)
		} else if s.exhausted() {
			break
		}
		end = sort.Search(len(s.cut.Ops), func(i int) bool { return s.cut.Ops[i].Root >= first })
	}
	return dropped
}

func (s *shrinker) where(keep func(problem.ID) bool) []problem.ID {
	ids := make([]problem.ID, 0, len(s.cut.Ops))
	for id := range problem.ID(len(s.cut.Ops)) {
		if keep(id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func (s *shrinker) suspected(id problem.ID) bool {
	const most = 64
	return slices.ContainsFunc(s.Suspects[:min(len(s.Suspects), most)], func(suspect problem.ID) bool {
		return s.Part.Ops[suspect].Root == s.cut.Ops[id].Root
	})
}

// suspect returns the reader of the cut that is likeliest to be at fault.
func (s *shrinker) suspect() problem.ID {
	free := unread(s.cut)
	acknowledgedReader := func(id problem.ID) bool { return s.cut.Ops[id].Reads() && !s.cut.Ops[id].Optional() }
	for _, also := range []func(problem.ID) bool{s.suspected, func(id problem.ID) bool { return free[id] }} {
		if ids := s.where(func(id problem.ID) bool { return acknowledgedReader(id) && also(id) }); len(ids) > 0 {
			return ids[len(ids)-1]
		}
	}
	return slices.Max(s.where(acknowledgedReader))
}

// unread marks the operations that are no other's possible source.
func unread(p *problem.Problem) []bool {
	wanted := make([]bool, p.Symbols)
	for id := range problem.ID(len(p.Ops)) {
		for _, symbol := range p.Wanted(id) {
			wanted[symbol] = true
		}
	}
	free := make([]bool, len(p.Ops))
	for id := range p.Ops {
		free[id] = !wanted[p.Ops[id].Value] && !wanted[p.Ops[id].Tagged]
	}
	return free
}
