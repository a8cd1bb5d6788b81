package refute

import (
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// orderingRule has the rules that hold for every data type.
func orderingRule(because verdict.Because) rule {
	switch because {
	case verdict.RealTime, verdict.Session, verdict.Due, verdict.FinalRead:
		return onPair((*branch).required)
	case verdict.Circular:
		return onPair((*branch).circular)
	case verdict.AgainstRealTime:
		return onPair((*branch).againstRealTime)
	case verdict.NoOrderLeft:
		return onPair((*branch).noOrderLeft)
	case verdict.Exhausted:
		return (*branch).exhausted
	default:
		return nil
	}
}

// onPair makes a rule of one about two operations, Before and After.
func onPair(accept func(b *branch, step *verdict.Step, x, y *operand) error) rule {
	return func(b *branch, step *verdict.Step) error {
		x, y, via, err := b.operandsOf(step)
		if err != nil {
			return err
		}
		if x == nil || y == nil || via != nil {
			return errors.New("it must name two operations")
		}
		return accept(b, step, x, y)
	}
}

func (b *branch) required(step *verdict.Step, x, y *operand) error {
	b.order(x, y)
	for _, rule := range b.rules {
		if problem.ReasonOf(rule) == step.Because && b.Orders(rule, &x.Span, &y.Span) {
			return nil
		}
	}
	return fmt.Errorf("%s does not put #%d before #%d for that reason", b.level.Name, step.Before, step.After)
}

func (b *branch) circular(_ *verdict.Step, x, y *operand) error {
	return unless(x == y && leads(b.arbitrated, x, x), "the steps do not lead from it back to itself")
}

func (b *branch) againstRealTime(_ *verdict.Step, x, y *operand) error {
	return unless(b.level.Relationship.Has(level.RealTimePrime) && b.before(x, y) && b.EndsFirst(&y.Span, &x.Span),
		"the steps do not order an operation before one that had ended")
}

// oneReplayOrder reports whether all readers replay the updates in one total order.
func (c *checker) oneReplayOrder() bool {
	return c.level.Convergence == level.Serial ||
		c.level.Convergence == level.Convergent && c.Semantics.Resolve == verdict.LastWriterWins
}

// noOrderLeft splits on which of two operations comes first: in a total ordering,
// or else in the one order of updates.
func (b *branch) noOrderLeft(step *verdict.Step, x, y *operand) error {
	serial := b.level.Convergence == level.Serial
	if !distinct(x, y) || !serial && (!b.oneReplayOrder() || !x.Updates() || !y.Updates()) {
		return errors.New("the two need not be ordered")
	}
	if len(step.Cases) != 2 || step.Cases[0].Source != step.Before || step.Cases[1].Source != step.After {
		return errors.New("it needs a case for each of the two to come first, in that order")
	}
	for i, e := range []edge{{x, y}, {y, x}} {
		inner := *b
		if serial {
			inner.order(e.from, e.to)
		} else {
			inner.arbitrate(e.from, e.to)
		}
		if err := inner.follow(step.Cases[i].Proof); err != nil {
			return fmt.Errorf("in the case that #%d is first: %w", step.Cases[i].Source, err)
		}
	}
	return nil
}

func (b *branch) exhausted(step *verdict.Step) error {
	b.searched = true
	id, err := b.id(step.After)
	if err != nil {
		return err
	}
	return unless(id != problem.Initial, "it names no operation")
}
