// Package narrate derives all that a counterexample says from the data of its
// proof, for the types whose results come of replaying many updates. It follows
// the proof as the checker does, so each sentence is that of a checked demand.
package narrate

import (
	"context"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// An ID is an operation of the problem.
type ID = problem.ID

// A line is a step of the proof with what justifies it.
type line struct {
	because            verdict.Because
	before, after, via ID
	// Demand is set if the step states one, and impasse if it is a NoOrder.
	demand.Demand
	impasse demand.Impasse
	cases   []supposition
}

// A supposition is one case of a line.
type supposition struct {
	demand.Fact
	source ID
	lines  []line
}

// A narrator holds one proof.
type narrator struct {
	*demand.Order
	ctx   context.Context
	words wording.Words
	lines []line
	// named has the operations to list, and elements those that the proof speaks of, as EDN, by reader.
	named    map[ID]bool
	elements map[ID][]string
}

// Account returns the counterexample that the proof of c amounts to. The proof must
// be one that the checker accepts. If it only says that a search failed, the
// operations of c are kept. bare is the order of the whole history, with no facts.
func Account(ctx context.Context, bare *demand.Order, c *verdict.Counterexample) *verdict.Counterexample {
	p := bare.Problem
	n := &narrator{
		Order: bare, ctx: ctx, named: map[ID]bool{}, elements: map[ID][]string{},
		words: wording.Words{History: p.History, Model: p.Type.Name, Shorten: func(edn string) string {
			const longest = 40
			return syntax.Shorten([]byte(edn[:min(len(edn), 8*longest)]), longest)
		}},
	}
	n.lines = n.follow(n.With(nil), c.Proof)
	if n.last().because == verdict.Exhausted {
		names := p.Names()
		for _, op := range c.Ops {
			if id, known := names.ID(op.Index); known {
				n.mention(id)
			}
		}
	}
	told := &verdict.Counterexample{Minimal: c.Minimal, Unshrunk: c.Unshrunk, Certified: c.Certified, Culprit: p.Index(n.culprit())}
	failed := n.failedSource(n.last())
	told.Anomaly, told.Proof = n.anomaly(failed), n.steps(n.lines)
	told.Summary = n.summary(told, failed)
	told.Ops = n.ops(failed)
	told.Explanation = told.Summary + explanation("\n", told.Proof)
	return told
}

func (n *narrator) follow(known *demand.Order, proof []verdict.Step) []line {
	lines := make([]line, len(proof))
	for i := range proof {
		step, l := &proof[i], &lines[i]
		l.because, l.Reader = step.Because, demand.None
		l.before, l.after, l.via, _ = known.IDs(step)
		n.mention(l.before, l.after, l.via)
		switch {
		case demand.States(l.because):
			if l.Demand, _ = known.Justify(step); !l.because.Contradiction() {
				known.Add(l.Fact)
			}
			n.note(l)
		case l.because == verdict.NoOrder:
			l.impasse, _ = known.Impasse(n.ctx, l.after)
			n.mention(l.impasse.Last...)
			n.mention(n.overlapping(l.after)...)
		case len(step.Cases) > 0:
			facts, sources, _ := known.Suppositions(l.because, l.before, l.after)
			for c, f := range facts[:min(len(facts), len(step.Cases))] {
				n.mention(sources[c])
				l.cases = append(l.cases, supposition{f, sources[c], n.follow(known.With(append(known.Facts(), f)), step.Cases[c].Proof)})
			}
		}
	}
	return lines
}

func (n *narrator) mention(ids ...ID) {
	for _, id := range ids {
		if id != demand.None {
			n.named[id] = true
		}
	}
}

// note records the operations and elements that a demand speaks of.
func (n *narrator) note(l *line) {
	if len(l.Group) <= wording.MostListed {
		n.mention(l.Group...)
	}
	speakOf := func(edn string) {
		if !slices.Contains(n.elements[l.Reader], edn) {
			n.elements[l.Reader] = append(n.elements[l.Reader], edn)
		}
	}
	if l.HasElement {
		speakOf(n.History.Values.EDN(l.Element))
	} else if l.Relation == demand.ReplayedBefore && !l.Impossible {
		speakOf(n.argument(l.From))
		speakOf(n.argument(l.To))
	}
}

// overlapping returns a few of the acknowledged updates of its key that ran at the same time as an operation.
func (n *narrator) overlapping(id ID) []ID {
	const most = 8
	ids := slices.DeleteFunc(slices.Clone(n.Updates(id)), func(other ID) bool {
		return n.Ops[other].Optional() || n.EndsBefore(other, id) || n.EndsBefore(id, other)
	})
	return ids[:min(len(ids), most)]
}

func (n *narrator) last() *line { return &n.lines[len(n.lines)-1] }

// each visits every line of the proof, with those of its cases.
func each(lines []line, visit func(*line)) {
	for i := range lines {
		visit(&lines[i])
		for _, c := range lines[i].cases {
			each(c.lines, visit)
		}
	}
}

// culprit is the last to begin of the readers whose demands are unmet.
func (n *narrator) culprit() ID {
	culprit := demand.None
	each(n.lines, func(l *line) {
		if l.because.Contradiction() {
			culprit = max(culprit, l.Reader)
		}
	})
	if culprit == demand.None {
		return n.last().after
	}
	return culprit
}

// readers returns those whose demands the proof states, in order.
func (n *narrator) readers() (readers []ID) {
	each(n.lines, func(l *line) {
		if l.Reader != demand.None {
			readers = append(readers, l.Reader)
		}
	})
	slices.Sort(readers)
	return slices.Compact(readers)
}
