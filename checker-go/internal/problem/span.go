package problem

import (
	"slices"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Span stands for any one of some operations. It starts with the first of them
// and ends with the last, and has a process, a key or a role if they all do. So
// a rule that orders two spans orders each pair of their members.
type Span struct {
	Op
	// Only is the operation if there is just one, and otherwise Mixed.
	Only ID
}

// Mixed is a field of a Span in which its members differ.
const Mixed = -2

// SpanOf returns the span of one or more operations.
func (p *Problem) SpanOf(ids ...ID) Span {
	s := Span{p.Ops[ids[0]], ids[0]}
	for _, id := range ids[1:] {
		op := &p.Ops[id]
		s.Only, s.Final = Mixed, s.Final && op.Final
		s.Start, s.End, s.Due = min(s.Start, op.Start), max(s.End, op.End), max(s.Due, op.Due)
		s.Process, s.Key = common(s.Process, op.Process), common(s.Key, op.Key)
		s.Wants, s.Value, s.Tagged = commonSymbol(s.Wants, op.Wants), commonSymbol(s.Value, op.Value), commonSymbol(s.Tagged, op.Tagged)
	}
	return s
}

func common(a, b int32) int32 {
	if a != b {
		return Mixed
	}
	return a
}

func commonSymbol(a, b Symbol) Symbol {
	if a == NoSymbol || b == NoSymbol {
		return NoSymbol
	}
	return common(a, b)
}

// EndsFirst reports whether each member of a ended before each member of b began.
func (p *Problem) EndsFirst(a, b *Span) bool {
	return a.End < b.Start || a.Only != Mixed && b.Only != Mixed && p.EndsBefore(a.Only, b.Only)
}

// Orders reports whether a rule puts each member of a before each member of b.
func (p *Problem) Orders(rule level.Rule, a, b *Span) bool {
	switch {
	case rule.Scope&level.SameProcess != 0 && (a.Process != b.Process || a.Process == Mixed),
		rule.Scope&level.SameKey != 0 && (a.Key != b.Key || a.Key == Mixed),
		!a.Plays(rule.From), !b.Plays(rule.To), !p.EndsFirst(a, b):
		return false
	case rule.WhenDue:
		return a.Due < b.Start || slices.Contains(p.DueEarly, Edge{a.Only, b.Only})
	default:
		return true
	}
}

// Requires reports whether one of the rules puts a before b.
func (p *Problem) Requires(rules []level.Rule, a, b ID) bool {
	_, required := p.Reason(rules, &Span{p.Ops[a], a}, &Span{p.Ops[b], b})
	return required
}

// Reason returns the reason of the first of the rules, if any, that puts a before b.
func (p *Problem) Reason(rules []level.Rule, a, b *Span) (verdict.Because, bool) {
	for _, rule := range rules {
		if p.Orders(rule, a, b) {
			return ReasonOf(rule), true
		}
	}
	return "", false
}

// ReasonOf returns what a proof calls the edges of a rule.
func ReasonOf(rule level.Rule) verdict.Because {
	switch {
	case rule.Scope&level.SameProcess != 0:
		return verdict.Session
	case rule.WhenDue:
		return verdict.Due
	case rule.To == level.FinalRead:
		return verdict.FinalRead
	default:
		return verdict.RealTime
	}
}

// LatestUpdateBefore returns the update of an operation's key that began last
// among those that the rules put before it, or Initial.
func (p *Problem) LatestUpdateBefore(rules []level.Rule, id ID) ID {
	u := id - 1
	for u != Initial && (!p.Ops[u].Updates() || p.Ops[u].Key != p.Ops[id].Key || !p.Requires(rules, u, id)) {
		u--
	}
	return u
}

// Harmless returns, in order, the updates that leave a reader's result as it is
// if they are in its frontier. The resolution must be siblings or max.
func (p *Problem) Harmless(reader ID) (updates []ID) {
	var sources []*Op
	for _, symbol := range p.Wanted(reader) {
		if providers := p.Providers(symbol); len(providers) > 0 {
			sources = append(sources, &p.Ops[providers[0]])
		}
	}
	for id := range p.Ops {
		op := &p.Ops[id]
		if op.Updates() && op.Key == p.Ops[reader].Key && slices.ContainsFunc(sources, func(source *Op) bool {
			return op.Value == source.Value || p.Semantics.Resolve == verdict.Max && p.Rank(op) <= p.Rank(source)
		}) {
			updates = append(updates, ID(id))
		}
	}
	return updates
}
