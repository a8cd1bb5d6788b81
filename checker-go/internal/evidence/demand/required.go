package demand

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A requirement holds the edges of one rule without listing them, since they can
// be quadratic. Within a scope, the operations that the rule puts before another
// are a start of byRelease, and those that it puts after one are a start of
// latestFirst.
type requirement struct {
	level.Rule
	scopes                 []int32
	byRelease, latestFirst problem.Lists
	// extraInto and extraOutOf have the edges that positions do not show.
	extraInto, extraOutOf map[ID][]ID
}

// release is the position after which the rule puts the operation before others.
func (r *requirement) release(op *problem.Op) int32 {
	if r.WhenDue {
		return max(op.End, op.Due)
	}
	return op.End
}

func (s *setting) requirements() []requirement {
	if s.required == nil {
		s.required = []requirement{}
		for _, rule := range s.Level.Rules() {
			s.required = append(s.required, newRequirement(s.Problem, rule))
		}
	}
	return s.required
}

func newRequirement(p *problem.Problem, rule level.Rule) requirement {
	r := requirement{Rule: rule, extraInto: map[ID][]ID{}, extraOutOf: map[ID][]ID{}}
	var scopes int
	r.scopes, scopes = numberScopes(p, rule.Scope)
	released := p.ByEnd()
	if rule.WhenDue {
		released = p.SortedBy(r.release)
	}
	r.byRelease = problem.Group(scopes, func(add func(int32, ID)) {
		for _, id := range released {
			if p.Ops[id].Plays(rule.From) {
				add(r.scopes[id], id)
			}
		}
	})
	r.latestFirst = problem.Group(scopes, func(add func(int32, ID)) {
		for id := ID(len(p.Ops)) - 1; id >= 0; id-- {
			if p.Ops[id].Plays(rule.To) {
				add(r.scopes[id], id)
			}
		}
	})
	for _, edge := range p.ExtraPairs(rule) {
		r.extraInto[edge.To] = append(r.extraInto[edge.To], edge.From)
		r.extraOutOf[edge.From] = append(r.extraOutOf[edge.From], edge.To)
	}
	return r
}

func numberScopes(p *problem.Problem, scope level.Scope) (scopes []int32, count int) {
	scopes = make([]int32, len(p.Ops))
	pairs := map[[2]int32]int32{}
	for id := range p.Ops {
		switch op := &p.Ops[id]; scope {
		case level.Anywhere:
		case level.SameProcess:
			scopes[id] = op.Process
		case level.SameKey:
			scopes[id] = op.Key
		default:
			pair := [2]int32{op.Process, op.Key}
			if _, known := pairs[pair]; !known {
				pairs[pair] = int32(len(pairs))
			}
			scopes[id] = pairs[pair]
		}
		count = max(count, int(scopes[id])+1)
	}
	return scopes, count
}
