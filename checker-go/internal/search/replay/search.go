package replay

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A space is a state that moves change in place.
type space interface {
	// moves appends enough moves that one leads to a solution, if any move does.
	// It also returns how many steps that took.
	moves(into []move) (_ []move, steps int)
	play(move)
	// takeBack undoes the last move that is not yet taken back.
	takeBack()
	solved() bool
	// identity is shared only by states of which all or none lead to a solution.
	identity() model.Fingerprint
	// progress grows as a state gets further through the history.
	progress() int32
}

// A move places an update.
type move struct {
	id problem.ID
	// took is the element that an indeterminate dequeue takes.
	took history.Value
	// rank is least for the move to try first.
	rank int64
}

// A search walks a space depth first, on an explicit stack.
type search struct {
	space
	budget *limit.Budget
	dead   memo
	frames []frame
	// listed holds the moves of the frame at depth listedAt. The others list
	// theirs again when the search comes back, which keeps the stack small.
	listed   []move
	listedAt int
	furthest int32
}

type frame struct{ tried, moves int32 }

type ending uint8

const (
	found ending = iota
	exhausted
	gaveUp
)

func newSearch(s space, budget *limit.Budget, effort limit.Effort) *search {
	return &search{space: s, budget: budget, dead: memo{memory: effort.Memory}, furthest: s.progress()}
}

func (s *search) run() ending {
	for s.push(); !s.solved(); {
		top := &s.frames[len(s.frames)-1]
		if top.tried == top.moves {
			if s.frames = s.frames[:len(s.frames)-1]; len(s.frames) == 0 {
				return exhausted
			}
			s.dead.add(s.identity())
			s.takeBack()
			continue
		}
		if !s.budget.Spend(1) {
			return gaveUp
		}
		if s.listedAt != len(s.frames) {
			s.list()
		}
		s.play(s.listed[top.tried])
		top.tried++
		s.furthest = max(s.furthest, s.progress())
		if s.dead.has(s.identity()) {
			s.takeBack()
		} else {
			s.push()
		}
	}
	return found
}

func (s *search) push() {
	s.frames = append(s.frames, frame{})
	s.list()
	s.frames[len(s.frames)-1].moves = int32(len(s.listed))
}

func (s *search) list() {
	var steps int
	s.listed, steps = s.moves(s.listed[:0])
	s.listedAt = len(s.frames)
	s.budget.Spend(steps)
	slices.SortFunc(s.listed, func(a, b move) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.id, b.id), cmp.Compare(a.took, b.took))
	})
}
