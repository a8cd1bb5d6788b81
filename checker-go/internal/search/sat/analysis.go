package sat

import "slices"

// Premises is a set of the caller's numbers, modulo its size. Each clause carries
// the premises that it follows from.
type Premises [8]uint64

// Add puts a number in the set.
func (p *Premises) Add(number int) { p[number/64%len(p)] |= 1 << (number % 64) }

// Has reports whether the number may have been added.
func (p *Premises) Has(number int) bool { return p[number/64%len(p)]&(1<<(number%64)) != 0 }

func (p *Premises) addAll(other *Premises) {
	for i := range p {
		p[i] |= other[i]
	}
}

// premisesOfFact returns the premises of a clause and of its false literals, which are at level 0.
func (s *Solver) premisesOfFact(c *clause) Premises {
	premises := c.premises
	for _, l := range c.literals {
		if s.True(l.Not()) {
			premises.addAll(&s.variables[l.Variable()].reason.premises)
		}
	}
	return premises
}

// analysis is scratch space for learn.
type analysis struct {
	learned  []Literal
	premises Premises
	marked   []int32
}

// learn resolves a false clause back to its first unique implication point, and
// jumps back to where the result is unit.
func (s *Solver) learn(conflict *clause) {
	level := int32(0)
	for _, l := range conflict.literals {
		level = max(level, s.levelOf(l))
	}
	if s.Conflicts++; level == 0 {
		core := s.premisesOfFact(conflict)
		s.Core = &core
		return
	}
	s.backtrack(level)
	s.learned, s.premises, s.marked = s.learned[:0], Premises{}, s.marked[:0]
	at := len(s.trail)
	for open := s.resolveWith(conflict); ; {
		for at--; !s.variables[s.trail[at].Variable()].seen || s.levelOf(s.trail[at]) != level; {
			at--
		}
		if open--; open == 0 {
			break
		}
		open += s.resolveWith(s.variables[s.trail[at].Variable()].reason)
	}
	s.learned = slices.DeleteFunc(s.learned, s.isRedundant)
	target := int32(0)
	for _, l := range s.learned {
		target = max(target, s.levelOf(l))
	}
	for _, variable := range s.marked {
		s.variables[variable].seen = false
	}
	s.learned = append(s.learned, s.trail[at].Not())
	// A long jump would undo many decisions that had no part in the conflict.
	const longestJump = 100
	if level-target > longestJump {
		target = level - 1
	}
	s.backtrack(target)
	s.imply(s.store(s.learned, s.premises))
}

// resolveWith returns how many new literals of the present level the clause brings in.
func (s *Solver) resolveWith(c *clause) (open int) {
	c.usedAt, s.Work = s.Conflicts, s.Work+4+2*len(c.literals)
	s.premises.addAll(&c.premises)
	for _, l := range c.literals {
		v := &s.variables[l.Variable()]
		if v.seen {
			continue
		}
		v.seen, s.marked = true, append(s.marked, l.Variable())
		switch v.level {
		case 0:
			s.premises.addAll(&v.reason.premises)
			continue
		case s.level():
			open++
		default:
			s.learned = append(s.learned, l)
		}
		s.theory.Blame(l.Variable())
	}
	return open
}

// isRedundant reports whether the rest of the learned clause makes a literal false.
func (s *Solver) isRedundant(l Literal) bool {
	reason := s.variables[l.Variable()].reason
	if reason == nil {
		return false
	}
	premises := reason.premises
	for _, other := range reason.literals {
		if v := &s.variables[other.Variable()]; v.level == 0 {
			premises.addAll(&v.reason.premises)
		} else if !v.seen {
			return false
		}
	}
	s.premises.addAll(&premises)
	return true
}
