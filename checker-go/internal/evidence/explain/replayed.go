package explain

import (
	"context"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/evidence/explain/infer"
	"sop.example/sop/checker-go/internal/evidence/explain/narrate"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// replayedCounterexample explains a violation on a type that does not overwrite. It
// tries the clearest means first: the type's own rule, then cases on the few readers
// that the engines find to conflict, then every total order of one key.
func replayedCounterexample(ctx context.Context, v Violation, memory func() uint64) (*verdict.Counterexample, error) {
	whole, picker := demand.NewOrder(v.Whole, v.Level), newReaderPicker(v, limit.Effort{Context: ctx, Memory: memory})
	var conflicting *verdict.Counterexample
	byRule := func() *verdict.Counterexample {
		if !whole.HasRule() {
			return nil
		}
		return picker.minimize(picker.nearby())
	}
	byCases := func() *verdict.Counterexample {
		readers, minimal := picker.conflicting()
		if 0 < len(readers) && len(readers) <= maxSearchedReaders && !v.Part.Type.SerialOnly {
			conflicting = searched(v.Part, readers)
			conflicting.Minimal = minimal
		}
		if len(readers) > infer.MaxReaders {
			return nil
		}
		return picker.minimize(picker.ByCases(readers, attemptWork+picker.sizeOf(readers)))
	}
	byOrders := func() *verdict.Counterexample {
		impasse, found := whole.Impasse(ctx, v.Part.Ops[v.culprit()].Root)
		if !found {
			return nil
		}
		step := verdict.Step{Because: verdict.NoOrder, Before: verdict.Initial, After: whole.Index(impasse.Reader), Via: verdict.Initial}
		return &verdict.Counterexample{Proof: []verdict.Step{step}}
	}
	means := []func() *verdict.Counterexample{byRule, byCases, byOrders}
	if v.Part.Type.SerialOnly {
		// The orders show the states that a step function can be in, in one pass.
		means[1], means[2] = byOrders, byCases
	}
	for _, prove := range means {
		if c := prove(); c != nil {
			if c.Proof = infer.Settle(whole, c.Proof); c.Proof != nil {
				return narrate.Account(ctx, whole, c), nil
			}
		}
	}
	if err := v.secondOpinion(limit.Effort{Context: ctx, Memory: memory}); err != nil {
		return nil, err
	}
	if conflicting != nil && ctx.Err() == nil {
		return narrate.Account(ctx, whole, conflicting), nil
	}
	return replayedUnshrunk(v), nil
}

// secondOpinion guards a violation that has no proof against a fault in one strategy:
// it asks each of those that can find an ordering, alone and briefly.
func (v Violation) secondOpinion(effort limit.Effort) error {
	for i := 0; i < len(search.Strategies) && len(v.Part.Ops) <= searchedPart && effort.Context.Err() == nil; i++ {
		name := search.Strategies[i].Name
		outcome := search.DecideWith(v.Part, v.Refuted, effort, func(s *strategy.Strategy) bool { return s.Name == name && s.Answers != strategy.No })
		if outcome.Valid == verdict.Holds && certify.Check(effort.Context, v.Part, v.Refuted, outcome.Ordering) == nil {
			return fmt.Errorf("%w: a search found %s violated, but %s finds an ordering that the certifier accepts", limit.ErrInternal, v.Refuted.Name, name)
		}
	}
	return nil
}

// culprit is the reader at which the engine failed.
func (v Violation) culprit() problem.ID {
	if len(v.Suspects) > 0 {
		return v.Suspects[len(v.Suspects)-1]
	}
	return v.Part.ByEnd()[len(v.Part.ByEnd())-1]
}

// replayedAccount derives all of a counterexample from the data of its proof.
func replayedAccount(p *problem.Problem, l level.Level, c *verdict.Counterexample) *verdict.Counterexample {
	return narrate.Account(context.Background(), demand.NewOrder(p, l), c)
}

func replayedUnshrunk(v Violation) *verdict.Counterexample {
	c := searched(v.Part, append(slices.Clone(v.Suspects[max(0, len(v.Suspects)-infer.MaxReaders):]), v.culprit()))
	c.Unshrunk = true
	return replayedAccount(v.Part, v.Level, c)
}

// searched returns a counterexample that rests on the word of a search. The last reader is its culprit.
func searched(p *problem.Problem, readers []problem.ID) *verdict.Counterexample {
	culprit := p.Index(readers[len(readers)-1])
	c := &verdict.Counterexample{Proof: []verdict.Step{{Because: verdict.Exhausted, Before: verdict.Initial, After: culprit, Via: verdict.Initial}}}
	for _, id := range readers {
		c.Ops = append(c.Ops, verdict.Op{Index: p.Index(id)})
	}
	return c
}
