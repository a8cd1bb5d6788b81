package refute

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// replayRule has the rules of the types whose results come of replaying many
// updates. Package demand knows what each result asks of the ordering.
func replayRule(because verdict.Because) rule {
	switch {
	case demand.States(because):
		return (*branch).demanded
	case because == verdict.BeganLater:
		return onPair((*branch).beganLater)
	case because == verdict.SeenOrNot, because == verdict.NoElementLeft:
		return (*branch).eachSupposition
	case because == verdict.NoOrder:
		return (*branch).noOrder
	default:
		return nil
	}
}

// known returns all that the branch says of the ordering.
func (b *branch) known() *demand.Order {
	if b.bare == nil {
		b.bare = demand.NewOrder(b.Problem, b.level)
	}
	known := b.bare.With(b.facts)
	for _, e := range b.arbitrated {
		known.Add(demand.Fact{From: e.from.Only, Relation: demand.ReplayedBefore, To: e.to.Only})
	}
	return known
}

func (b *branch) demanded(step *verdict.Step) error {
	d, err := b.known().Justify(step)
	b.facts = append(b.facts, d.Fact)
	return err
}

func (b *branch) beganLater(_ *verdict.Step, x, y *operand) error {
	return unless(b.level.Relationship.Has(level.RealTimePrime) && b.EndsFirst(&x.Span, &y.Span), "the level does not rule that out")
}

func (b *branch) eachSupposition(step *verdict.Step) error {
	known := b.known()
	before, after, _, err := known.IDs(step)
	if err != nil {
		return err
	}
	facts, sources, err := known.Suppositions(step.Because, before, after)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(step.Cases, sources, func(c verdict.Candidate, source demand.ID) bool { return c.Source == b.Index(source) }) {
		return errors.New("it needs a case for each possibility, in order")
	}
	for i, f := range facts {
		inner := *b
		inner.facts = append(inner.facts, f)
		if err := inner.follow(step.Cases[i].Proof); err != nil {
			return fmt.Errorf("in case %d: %w", i+1, err)
		}
	}
	return nil
}

func (b *branch) noOrder(step *verdict.Step) error {
	reader, err := b.id(step.After)
	if err != nil || reader == demand.None {
		return errors.New("it names no reader")
	}
	impasse, found := b.known().Impasse(b.ctx, reader)
	if b.ctx.Err() != nil {
		return context.Cause(b.ctx)
	}
	return unless(found && impasse.Reader == reader, "trying the total orders of its key does not show that")
}
