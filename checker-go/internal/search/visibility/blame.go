package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// blame collects the guesses that a conflict rests on: no ordering agrees with
// them all. A choice with one answer stands for its premise.
type blame struct {
	guesses []cause
	// suspects are the readers whose results were used, the most direct last.
	suspects []problem.ID
	// Only choices before limit can be causes.
	limit    cause
	followed map[cause]bool
}

func (b *blame) startBlame(limit cause, guesses []cause, suspects []problem.ID) {
	*b = blame{slices.Clone(guesses), slices.Clone(suspects), limit, map[cause]bool{}}
}

func (s *search) suspect(node graph.Node) {
	if s.isOp(node) && s.Ops[node].Reads() {
		s.suspects = append(s.suspects, node)
	}
}

func (s *search) blameChoice(why cause) {
	if why == noCause || why >= s.limit || s.followed[why] {
		return
	}
	s.followed[why] = true
	if c := &s.choices[why]; c.answers == 1 {
		s.blamePremise(&c.question)
	} else {
		s.guesses = append(s.guesses, why)
	}
}

func (s *search) blamePremise(q *question) {
	if q.premise != nil {
		q.premise()
	}
	s.suspect(q.reader)
}

// blameSight blames a path from an operation to a node that sees it. At each
// step it takes the oldest edge, so the path is one that the premise had.
func (s *search) blameSight(op problem.ID, node graph.Node) {
	defer s.suspect(node)
	for node != op {
		required, seen := s.required.Of(node), s.seen[node]
		s.Budget.Spend(1 + (len(required)+len(seen))/16)
		if at := slices.IndexFunc(required, func(before graph.Node) bool { return s.sees(before, op) }); at >= 0 {
			node = required[at]
			continue
		}
		by := seen[slices.IndexFunc(seen, func(a arc) bool { return s.sees(a.from, op) })]
		s.blameChoice(by.cause)
		s.suspect(node)
		node = by.from
	}
}

// blamePast blames every choice that shaped a reader's past, as it was.
func (s *search) blamePast(reader problem.ID, past set) {
	s.Budget.Spend(int(s.limit) / 8)
	for why := range s.limit {
		if by := s.choices[why].reader; by == reader || s.has(past, by) {
			s.blameChoice(why)
		}
	}
}

// blameCycle blames the path back to the open node that an edge comes from.
func (s *search) blameCycle(closing arc) {
	for by, at := closing, len(s.path)-1; ; by, at = s.path[at], at-1 {
		to := s.path[at].from
		if s.blameChoice(by.cause); !slices.Contains(s.required.Of(to), by.from) {
			s.suspect(to)
		}
		if to == closing.from {
			return
		}
	}
}
