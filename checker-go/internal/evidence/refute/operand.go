package refute

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// An operand is what an index stands for in a step: one operation, or whichever
// of a group of updates a case supposes. A step must hold for each of the group.
// The initial value is the nil operand.
type operand struct {
	problem.Span
	// members are in order.
	members []problem.ID
}

func (c *checker) single(id problem.ID) *operand {
	if id == problem.Initial {
		return nil
	}
	if c.operands[id] == nil {
		c.operands[id] = &operand{c.SpanOf(id), []problem.ID{id}}
	}
	return c.operands[id]
}

func (c *checker) id(index int64) (problem.ID, error) {
	id, known := c.names.ID(index)
	if !known {
		return id, fmt.Errorf("#%d is not in the history, or has no place in an ordering", index)
	}
	return id, nil
}

// operand resolves an index. The proof holds only if that operation happened.
func (b *branch) operand(index int64) (*operand, error) {
	for _, bound := range slices.Backward(b.bindings) {
		if bound.index == index {
			return bound.operand, nil
		}
	}
	id, err := b.id(index)
	if err != nil {
		return nil, err
	}
	x := b.single(id)
	if x != nil && x.Optional() {
		b.doubted = append(b.doubted, x)
	}
	return x, nil
}

// operandsOf resolves the three indexes of a step.
func (b *branch) operandsOf(step *verdict.Step) (before, after, via *operand, err error) {
	if before, err = b.operand(step.Before); err != nil {
		return nil, nil, nil, err
	}
	if after, err = b.operand(step.After); err != nil {
		return nil, nil, nil, err
	}
	via, err = b.operand(step.Via)
	return before, after, via, err
}

// is reports whether x can only be that operation, or is the initial value as it is.
func (x *operand) is(id problem.ID) bool {
	if x == nil {
		return id == problem.Initial
	}
	return len(x.members) == 1 && x.members[0] == id
}

// distinct reports whether x and y cannot be the same.
func distinct(x, y *operand) bool {
	if x == nil || y == nil {
		return x != y
	}
	if len(x.members) > len(y.members) {
		x, y = y, x
	}
	return !slices.ContainsFunc(x.members, func(id problem.ID) bool {
		_, shared := slices.BinarySearch(y.members, id)
		return shared
	})
}
