package problem

import "sop.example/sop/checker-go/level"

// EndsBefore reports whether a ended before b began.
func (p *Problem) EndsBefore(a, b ID) bool {
	return p.Ops[a].End < p.Ops[b].Start || a < b && p.inOneDrain(a, b)
}

// inOneDrain relies on the dequeues of a drain being the only operations that share a start.
func (p *Problem) inOneDrain(a, b ID) bool {
	return p.Ops[a].Start == p.Ops[b].Start && !p.Ops[a].Optional()
}

// ExtraPairs returns the edges of a rule that Start, End and Due do not show:
// the pairs that are due early, and the turns within a drain.
func (p *Problem) ExtraPairs(rule level.Rule) (pairs []Edge) {
	if rule.WhenDue {
		return p.DueEarly
	}
	for b := ID(1); p.hasDrains && int(b) < len(p.Ops); b++ {
		for a := b - 1; a >= 0 && p.Ops[b].Plays(rule.To) && p.inOneDrain(a, b); a-- {
			if !p.Ops[a].Plays(rule.From) {
				continue
			}
			if pairs = append(pairs, Edge{a, b}); p.Ops[a].Plays(rule.To) {
				break // the earlier ones are before a
			}
		}
	}
	return pairs
}
