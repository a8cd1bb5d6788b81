// Package sat is the Boolean half of a search by conflict-driven clause learning.
// Its caller makes the decisions, and supplies the clauses as they turn out to
// matter. So a clause may arrive long after it became unit, and the trail is not
// always in order of level.
package sat

// A Literal is a variable, or its negation.
type Literal int32

// Not returns the negation.
func (l Literal) Not() Literal { return l ^ 1 }

// Variable numbers the variables from 0.
func (l Literal) Variable() int32 { return int32(l >> 1) }

// Negated reports whether the literal is the negation of what NewVariable returned.
func (l Literal) Negated() bool { return l&1 != 0 }

// A Theory gives the literals their meaning.
type Theory interface {
	// Assert takes note of a true literal. If that contradicts the earlier ones it
	// returns a clause, all false, that says so.
	Assert(Literal) []Literal
	// Retract takes back an Assert that succeeded, latest first.
	Retract(Literal)
	// Blame is told of each variable that leads to a conflict.
	Blame(variable int32)
}

// A Solver holds an assignment, and the clauses that it has been told or has learned.
type Solver struct {
	theory Theory
	// isTrue and watches are by literal.
	isTrue    []bool
	watches   [][]watch
	variables []variable
	trail     []Literal
	// decisions holds the place in the trail at which each level begins.
	decisions []int
	// propagated and asserted count the literals of the trail that the clauses and
	// the theory have seen.
	propagated, asserted int

	clauses []*clause
	analysis
	// Conflicts counts the conflicts so far, and Work the clauses and literals looked at.
	Conflicts, Work int
	// Core is set once there is no solution. It has the premises that show it.
	Core *Premises
}

type variable struct {
	// reason is nil for a decision.
	reason *clause
	level  int32
	// entailed says that the theory need not be told.
	entailed, seen bool
}

// New returns a solver with no variables.
func New(theory Theory) *Solver { return &Solver{theory: theory} }

// NewVariable returns a variable's positive literal.
func (s *Solver) NewVariable() Literal {
	s.variables, s.isTrue, s.watches = append(s.variables, variable{}), append(s.isTrue, false, false), append(s.watches, nil, nil)
	return Literal(len(s.isTrue) - 2)
}

// True reports whether the assignment has the literal.
func (s *Solver) True(l Literal) bool { return s.isTrue[l] }

func (s *Solver) level() int32            { return int32(len(s.decisions)) }
func (s *Solver) levelOf(l Literal) int32 { return s.variables[l.Variable()].level }

// Decide assumes an unassigned literal. Nothing may be left to propagate.
func (s *Solver) Decide(l Literal) {
	s.decisions = append(s.decisions, len(s.trail))
	s.assign(l, nil, s.level())
}

// Add takes a clause in which one literal is unassigned, or none, and all others
// are false. It makes that one true, or else learns from the conflict.
func (s *Solver) Add(literals []Literal, premises Premises) {
	c := s.store(literals, premises)
	if len(literals) > 0 && !s.True(c.literals[0].Not()) {
		s.imply(c)
	} else {
		s.learn(c)
	}
}

// Entail is Add for a clause of the theory's own, whose first literal is
// unassigned. The theory is not told of that literal, since it knows.
func (s *Solver) Entail(literals []Literal) {
	s.imply(s.store(literals, Premises{}))
	s.variables[literals[0].Variable()].entailed = true
}

// imply makes a stored clause's first literal true, at the lowest level that it can.
func (s *Solver) imply(c *clause) {
	level := int32(0)
	if len(c.literals) > 1 {
		level = s.levelOf(c.literals[1])
	}
	s.assign(c.literals[0], c, level)
}

func (s *Solver) assign(l Literal, reason *clause, level int32) {
	if level == 0 {
		reason = &clause{premises: s.premisesOfFact(reason)}
	}
	s.isTrue[l], s.variables[l.Variable()] = true, variable{reason: reason, level: level}
	s.trail = append(s.trail, l)
}

// Propagate draws one conclusion from the trail, and reports whether there was
// any to draw. It learns from a conflict.
func (s *Solver) Propagate() bool {
	switch {
	case s.propagated < len(s.trail):
		s.propagated++
		if conflict := s.visitWatchers(s.trail[s.propagated-1].Not()); conflict != nil {
			s.propagated--
			s.learn(conflict)
		}
	case s.asserted < len(s.trail) && s.variables[s.trail[s.asserted].Variable()].entailed:
		s.asserted++
	case s.asserted < len(s.trail):
		if conflict := s.theory.Assert(s.trail[s.asserted]); conflict != nil {
			s.Add(conflict, Premises{})
		} else {
			s.asserted++
		}
	default:
		return false
	}
	return true
}

// Restart takes back every decision.
func (s *Solver) Restart() { s.backtrack(0) }

func (s *Solver) backtrack(level int32) {
	if level >= s.level() {
		return
	}
	kept := s.decisions[level]
	for ; s.asserted > kept; s.asserted-- {
		if l := s.trail[s.asserted-1]; !s.variables[l.Variable()].entailed {
			s.theory.Retract(l)
		}
	}
	s.Work += len(s.trail) - kept
	s.propagated, s.decisions = min(s.propagated, kept), s.decisions[:level]
	for _, l := range s.trail[kept:] {
		if s.levelOf(l) <= level {
			s.trail[kept], kept = l, kept+1
		} else {
			s.isTrue[l] = false
		}
	}
	s.trail = s.trail[:kept]
}
