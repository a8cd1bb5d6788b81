package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A cause is a choice's place among those that are made.
type cause int32

// noCause is for what holds in every ordering.
const noCause cause = -1

// A question is something that a reader's result leaves open.
type question struct {
	reader problem.ID
	// subject tells the question from the reader's others.
	subject int32
	// answers counts the possible ones, and best is the one to try first. The
	// others are tried by their distance from it.
	answers, best int
	// premise blames all that makes these the only answers. It may be nil.
	premise func()
}

// A choice is a question with the answer that is being tried.
type choice struct {
	question
	tried int
	mark  mark
	// blamed has the earlier guesses that had a part in the failure of the answers
	// tried so far, and suspects the readers that had.
	blamed   []cause
	suspects []problem.ID
}

// A chooser is the script of a search. After a jump back the rules run again from
// the start of a root, and get the same answers up to the last, which is new.
type chooser struct {
	choices []choice
	cursor  cause
	// lastAnswer outlives a jump over its choice, which then need not fail again.
	lastAnswer map[[2]int32]int
	// forcedOnly leaves a question with several answers unanswered.
	forcedOnly bool
	// relaxed says that some result was not fully explained, so that only a conflict counts.
	relaxed bool
	refuted bool
	blame
}

// unanswered is the answer to a question that needs a guess, when none may be made.
const unanswered = -1

// choose answers a question, or fails if it has no answer.
func (s *search) choose(q question) (answer int, why cause, ok bool) {
	switch {
	case q.answers == 0:
		return 0, noCause, s.fail(func() { s.blamePremise(&q) })
	case q.answers == 1 && q.premise == nil:
		return 0, noCause, true
	case q.answers > 1 && s.forcedOnly:
		s.relaxed = true
		return unanswered, noCause, true
	}
	if int(s.cursor) == len(s.choices) {
		if last, known := s.lastAnswer[[2]int32{q.reader, q.subject}]; known && last < q.answers {
			q.best = last
		}
		s.choices = append(s.choices, choice{question: q, mark: s.mark})
	}
	s.cursor++
	return s.choices[s.cursor-1].answer(), s.cursor - 1, s.Budget.Spend(1)
}

// conclude returns a cause that stands for all that a premise blames.
func (s *search) conclude(reader problem.ID, premise func()) cause {
	_, why, _ := s.choose(question{reader: reader, subject: problem.Never, answers: 1, premise: premise})
	return why
}

func (c *choice) answer() int {
	below, above := c.best, c.answers-1-c.best
	switch {
	case c.tried > 2*below:
		return c.tried
	case c.tried > 2*above:
		return c.answers - 1 - c.tried
	case c.tried%2 == 1:
		return c.best + (c.tried+1)/2
	default:
		return c.best - c.tried/2
	}
}

// fail takes note of a conflict, whose causes the function blames. It moves the
// latest guess among them to its next answer, or else refutes the level. It
// returns false.
func (s *search) fail(blameCauses func()) bool {
	s.startBlame(s.cursor, nil, nil)
	blameCauses()
	culprit := s.suspects[max(0, len(s.suspects)-1):]
	for len(s.guesses) > 0 && s.Budget.Spend(len(s.guesses)/8) {
		latest := slices.Max(s.guesses)
		c := &s.choices[latest]
		c.blamed = merged(c.blamed, s.guesses)
		c.blamed = c.blamed[:len(c.blamed)-1]
		c.suspects = merged(c.suspects, s.suspects)
		if c.tried++; c.tried < c.answers {
			if s.lastAnswer == nil {
				s.lastAnswer = map[[2]int32]int{}
			}
			s.choices, s.lastAnswer[[2]int32{c.reader, c.subject}] = s.choices[:latest+1], c.answer()
			return false
		}
		s.startBlame(latest, c.blamed, c.suspects)
		s.blamePremise(&c.question)
	}
	s.refuted = len(s.guesses) == 0
	others := slices.DeleteFunc(merged(nil, s.suspects), func(id problem.ID) bool { return slices.Contains(culprit, id) })
	s.suspects = slices.Concat(others, culprit)
	return false
}

func merged[T ~int32](a, b []T) []T {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}
