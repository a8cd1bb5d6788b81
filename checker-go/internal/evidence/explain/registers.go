package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/explain/register/prove"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// mostReaders is how many a counterexample may have and still be read at a sitting.
const mostReaders = 16

// registerCounterexample explains a violation on a type that overwrites.
func registerCounterexample(v Violation, effort limit.Effort) (*verdict.Counterexample, error) {
	s := newShrinker(v, effort)
	best, err := s.first()
	// The violation that the search came upon need not be the history's simplest.
	if err == nil && !isShort(best) {
		best, err = s.lookElsewhere(best)
	}
	switch {
	case effort.Context.Err() == nil:
		return best, err
	case best != nil && best.Unshrunk:
		return best, nil
	default:
		return s.unshrunk(), nil
	}
}

func countReaders(c *verdict.Counterexample) (readers int) {
	for _, op := range c.Ops {
		if op.F != "write" && op.F != "delete" {
			readers++
		}
	}
	return readers
}

func isShort(c *verdict.Counterexample) bool { return c.Certified && countReaders(c) <= mostReaders }

// better prefers a proof to a search, a search to nothing, and then fewer readers.
func better(a, b *verdict.Counterexample) *verdict.Counterexample {
	switch {
	case a.Certified != b.Certified && b.Certified, a.Unshrunk != b.Unshrunk && a.Unshrunk:
		return b
	case a.Certified == b.Certified && !b.Unshrunk && countReaders(b) < countReaders(a):
		return b
	default:
		return a
	}
}

// first explains the violation that the search came upon.
func (s *shrinker) first() (*verdict.Counterexample, error) {
	// A count is not worth shrinking: each trial is just short of one, and that is the hardest kind.
	if len(s.Suspects) > mostReaders && len(s.Suspects) <= prove.MaxCounted {
		counted := prove.ByCounting(s.Part, s.Level, slices.Compact(slices.Sorted(slices.Values(s.Suspects))))
		if counted != nil && len(counted[0].Group) > mostReaders {
			s.aimAt(s.Level)
			return s.certified(counted)
		}
	}
	s.isolate()
	if s.level.Name != s.Level.Name {
		s.shrink()
		s.aimAt(s.Level)
	}
	return s.explain()
}

// lookElsewhere tries windows all over the history, the narrowest first, for a short counterexample.
func (s *shrinker) lookElsewhere(best *verdict.Counterexample) (*verdict.Counterexample, error) {
	const narrowest, mostTries = 16, 8
	s.work, s.searching, s.effort.Round = baseWork/4, true, 0
	tries := 0
	for radius := narrowest; 2*radius < len(s.Part.Ops); radius *= 4 {
		for center := radius; center < len(s.Part.Ops) && tries < mostTries && !s.exhausted(); center += radius {
			s.work -= len(s.Part.Ops) / 4
			if s.restart(s.Part.Around([]problem.ID{problem.ID(center)}, radius)); !s.violates(s.cut) {
				continue
			}
			c, err := s.explain()
			if err != nil {
				return nil, err
			}
			if best, tries = better(best, c), tries+1; isShort(best) {
				return best, nil
			}
		}
	}
	return best, nil
}

// explain shrinks the kept operations, and returns their counterexample.
func (s *shrinker) explain() (best *verdict.Counterexample, _ error) {
	for {
		s.shrink()
		c, err := s.counterexample()
		switch {
		case err != nil:
			return nil, err
		case best != nil && best.Certified && !c.Certified:
			return best, nil
		case c.Unshrunk:
			return c, nil
		}
		// A proof may bring in updates with which fewer reads would do.
		var fewer []problem.ID
		if fewer, c.Minimal = SpareRead(s.whole, s.level, c, limit.Effort{Context: s.effort.Context, Memory: s.effort.Memory}); fewer == nil {
			return c, nil
		}
		best = c
		s.restart(fewer)
	}
}
