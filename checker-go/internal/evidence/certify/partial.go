package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// checkPartial checks the least ordering that holds the witness's edges and the required ones.
func (c *certifier) checkPartial(ctx context.Context, witness *problem.Ordering) error {
	included := c.included(witness)
	sources := problem.Group(len(c.Ops), func(add func(int32, problem.ID)) {
		for _, edge := range witness.ReadsFrom {
			add(edge.To, edge.From)
		}
	})
	rules := c.level.Rules()
	likelyEdges := len(witness.Edges) + len(witness.ReadsFrom) + len(witness.Arbitration) + min(1, len(rules))*len(c.Ops)
	ordering := &dag{nodes: len(c.Ops), edges: append(make([]problem.Edge, 0, likelyEdges), witness.Edges...)}
	for id := range problem.ID(len(c.Ops)) {
		if err := c.checkValues(id, sources.Of(id), included[id]); err != nil {
			return err
		}
		for _, source := range sources.Of(id) {
			if source != problem.Initial {
				ordering.add(source, id)
			}
		}
	}
	for _, rule := range rules {
		ordering.require(c, rule, included)
	}
	for _, edge := range c.extraPairs() {
		if included[edge.To] {
			ordering.add(edge.From, edge.To)
		}
	}
	f := &frontiers{certifier: c, included: included, sources: sources, predecessors: ordering.predecessors()}

	lastWins := c.level.Convergence == level.Convergent && c.Semantics.Resolve == verdict.LastWriterWins
	arbitrated := lastWins && witness.Arbitration != nil
	sorting := f.predecessors
	if arbitrated {
		for i := 1; i < len(witness.Arbitration); i++ {
			ordering.add(witness.Arbitration[i-1], witness.Arbitration[i])
		}
		sorting = ordering.predecessors()
	}
	var err error
	if f.order, err = ordering.sorted(len(c.Ops), sorting); err != nil {
		return err
	}
	if err := c.checkRealTimePrime(f); err != nil {
		return err
	}
	// Only an update that follows a source in the order can hide it or, when the
	// order is the arbitration, win over it.
	wholeFrontier := c.level.Convergence == level.Convergent && !arbitrated
	err = f.each(ctx, wholeFrontier, func(reader, other problem.ID) error {
		own := sources.Of(reader)
		switch {
		case own[0] == problem.Initial:
			return fmt.Errorf("%s returned the initial value, but follows %s", c.name(reader), c.name(other))
		case lastWins && !arbitrated:
			ordering.add(other, own[0])
		case arbitrated || c.level.Convergence == level.Convergent && c.changesResult(other, own):
			return fmt.Errorf("%s has %s in its frontier, which would change its result", c.name(reader), c.name(other))
		}
		return nil
	})
	if err == nil && lastWins && !arbitrated {
		if _, cyclic := ordering.sorted(len(c.Ops), ordering.predecessors()); cyclic != nil {
			return errors.New("no one order of the updates lets each reader's source win")
		}
	}
	return err
}

// included marks the acknowledged operations and those that the witness names.
func (c *certifier) included(witness *problem.Ordering) []bool {
	included := make([]bool, len(c.Ops))
	for _, id := range c.ByEnd() {
		included[id] = true
	}
	for _, edges := range [][]problem.Edge{witness.ReadsFrom, witness.Edges} {
		for _, edge := range edges {
			if included[edge.To] = true; edge.From != problem.Initial {
				included[edge.From] = true
			}
		}
	}
	for _, id := range witness.Arbitration {
		included[id] = true
	}
	return included
}

// checkValues checks that an operation's sources give exactly what it returned.
func (c *certifier) checkValues(id problem.ID, sources []problem.ID, included bool) error {
	op := &c.Ops[id]
	wanted := []problem.Symbol{op.Wants}
	if !op.Reads() || !included {
		wanted = nil
	} else if several := c.Siblings[id]; several != nil {
		wanted = several
	}
	if len(sources) > 1 && (c.Semantics.Resolve != verdict.Siblings || slices.Contains(sources, problem.Initial)) {
		return fmt.Errorf("%s has several sources", c.name(id))
	}
	for _, source := range sources {
		if !slices.ContainsFunc(wanted, c.OfferOf(source, op.Key).Serves) {
			return fmt.Errorf("%s did not return what %s wrote", c.name(id), c.name(source))
		}
	}
	for _, symbol := range wanted {
		if !slices.ContainsFunc(sources, func(source problem.ID) bool { return c.OfferOf(source, op.Key).Serves(symbol) }) {
			return fmt.Errorf("%s returned a value for which it has no source", c.name(id))
		}
	}
	return nil
}

// changesResult reports whether an update in a reader's frontier would change
// what siblings or max makes of the reader's sources.
func (c *certifier) changesResult(update problem.ID, sources []problem.ID) bool {
	if c.Semantics.Resolve == verdict.Max {
		return c.Rank(&c.Ops[update]) > c.Rank(&c.Ops[sources[0]])
	}
	return !slices.ContainsFunc(sources, func(source problem.ID) bool { return c.Ops[source].Value == c.Ops[update].Value })
}

func (c *certifier) checkRealTimePrime(f *frontiers) error {
	if !c.level.Relationship.Has(level.RealTimePrime) {
		return nil
	}
	lastStart := make([]int32, f.predecessors.Len())
	for _, node := range f.order {
		for _, before := range f.predecessors.Of(node) {
			lastStart[node] = max(lastStart[node], lastStart[before])
		}
		if int(node) < len(c.Ops) {
			if lastStart[node] > c.Ops[node].End {
				return fmt.Errorf("%s follows an operation that began after it ended", c.name(node))
			}
			lastStart[node] = max(lastStart[node], c.Ops[node].Start)
		}
	}
	return nil
}
