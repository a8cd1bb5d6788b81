package infer

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// MaxCases bounds the leaves of a proof by cases.
const MaxCases = 128

// A tree is a contradiction, or a choice with a tree for each case.
type tree struct {
	contradiction *inference
	choice
	suppositions []*inference
	cases        []*tree
}

// A choice is something that the facts leave open, as the step that splits on it names it.
type choice struct {
	because       verdict.Because
	before, after demand.ID
}

func (t *tree) leaves() (count int) {
	for _, c := range t.cases {
		count += c.leaves()
	}
	return max(1, count)
}

func (t *tree) restsOn(supposition *inference) bool {
	if t.contradiction != nil {
		return t.contradiction.restsOn(supposition, map[*inference]bool{})
	}
	return slices.ContainsFunc(t.cases, func(c *tree) bool { return c.restsOn(supposition) })
}

// refute returns a tree that rules out every ordering with these facts, or nil.
func (p *Prover) refute(k *knowledge) *tree {
	k, contradictions := p.saturate(k)
	if contradictions != nil {
		return p.shortest(contradictions)
	}
	if !p.thorough || p.Exhausted() {
		return nil
	}
	c, open := p.choose(k)
	if !open {
		return nil
	}
	t := &tree{choice: c, suppositions: suppositions(k, c)}
	for _, supposition := range t.suppositions {
		inner := p.refute(k.with(supposition))
		if inner == nil || !inner.restsOn(supposition) {
			return inner
		}
		if t.cases = append(t.cases, inner); t.leaves() > MaxCases {
			return nil
		}
	}
	return t
}

func (p *Prover) shortest(contradictions []*inference) (best *tree) {
	least := 0
	for _, contradiction := range contradictions {
		contradiction.support()
		t := &tree{contradiction: contradiction}
		if size := len(p.write(t, nil)); best == nil || size < least {
			best, least = t, size
		}
	}
	return best
}

func suppositions(k *knowledge, c choice) (all []*inference) {
	facts, _, _ := k.Suppositions(c.because, c.before, c.after)
	for _, f := range facts {
		all = append(all, &inference{Demand: demand.Demand{Fact: f}, kind: supposed})
	}
	return all
}

// choose looks one step ahead for the choice that leaves the fewest cases open,
// and then for the one that settles the most.
func (p *Prover) choose(k *knowledge) (best choice, found bool) {
	const tried = 40
	choices := p.choices(k)
	leastOpen, mostFacts := 0, 0
	for _, c := range choices[:min(len(choices), tried)] {
		open, facts := 0, 0
		for _, supposition := range suppositions(k, c) {
			if inner, contradictions := p.saturate(k.with(supposition)); contradictions == nil {
				open, facts = open+1, facts+len(inner.inferences)
			}
		}
		if !found || open < leastOpen || open == leastOpen && facts > mostFacts {
			best, found, leastOpen, mostFacts = c, true, open, facts
		}
		if open == 0 {
			break
		}
	}
	return best, found
}

// choices lists what is open and could change a reader's result: whether it sees an
// update, what an indeterminate dequeue took, and which update takes effect first.
func (p *Prover) choices(k *knowledge) []choice {
	var seeing, taking, ordering []choice
	open := func(f demand.Fact) bool { return f.From != f.To && !k.Holds(f) && !k.Holds(f.Opposite()) }
	split := verdict.SeenOrNot
	if k.Level.Convergence == level.Serial {
		split = verdict.NoOrderLeft
	}
	for _, reader := range slices.Backward(p.readers) {
		if !k.Counts(reader) {
			continue
		}
		if _, known := k.Taken(reader); k.Data(reader).Open && !known && len(k.Takeable(reader)) > 0 {
			taking = append(taking, choice{verdict.NoElementLeft, demand.None, reader})
		}
		var seen []demand.ID
		for _, update := range slices.Backward(k.Updates(reader)) {
			if f := (demand.Fact{From: update, To: reader}); open(f) {
				seeing = append(seeing, choice{split, update, reader})
			} else if k.Holds(f) && len(seen) < demand.MaxReplayedUpdates {
				seen = append(seen, update)
			}
		}
		for i := 0; i < len(seen) && k.Level.Convergence != level.NonConvergent; i++ {
			for _, earlier := range seen[i+1:] {
				c := choice{verdict.NoOrderLeft, earlier, seen[i]}
				if open(demand.Fact{From: earlier, Relation: demand.ReplayedBefore, To: seen[i]}) && !slices.Contains(ordering, c) {
					ordering = append(ordering, c)
				}
			}
		}
	}
	return slices.Concat(seeing, taking, ordering)
}
